min

obj:

+4.75 v0(at_08:00)#0
-6.25 v1(x(a-b,2))#1
-1.5 v2(free)#2
-9.75 v3(ship(2024-01-01,New_York))#3
-7.25 v4(bounds)#4
-8.0 v5(name)#5
-9.5 v6(RHS)#6
-8.25 v7(max)#7
+10.0 v8(end)#8
-6.75 v9(t-shirt)#9
-4.75 v10(E1)#10
+5.75 v11(inflow)#11
-7.75 v12(make(t-shirt))#12
-4.0 v13(bin)#13
+3.0 v14(a/b)#14
+9.25 v15(größe)#15
+9.25 v16(2nd)#16
-6.0 v17(st)#17


s.t.

max_hours#0:
-2.5 v9(t-shirt)#9
+1.0 v15(größe)#15
-1.0 v12(make(t-shirt))#12
+1.0 v17(st)#17
<= 6.25
cap_2024_01_01_#1:
+1.0 v13(bin)#13
-2.5 v5(name)#5
+1.0 v11(inflow)#11
+3.0 v8(end)#8
>= -8.25
bounds#2:
+1.0 v3(ship(2024-01-01,New_York))#3
-2.5 v5(name)#5
+1.0 v12(make(t-shirt))#12
-2.5 v16(2nd)#16
>= -11.75
bounds_up#3:
+1.0 v3(ship(2024-01-01,New_York))#3
-2.5 v5(name)#5
+1.0 v12(make(t-shirt))#12
-2.5 v16(2nd)#16
<= -2.0
end#4:
+3.0 v9(t-shirt)#9
-1.0 v12(make(t-shirt))#12
-2.5 v5(name)#5
-1.0 v2(free)#2
<= 8.0
RANGES#5:
+1.0 v17(st)#17
+3.0 v7(max)#7
+1.0 v12(make(t-shirt))#12
+1.0 v8(end)#8
<= 6.25
e2#6:
+3.0 v8(end)#8
-1.0 v0(at_08:00)#0
+3.0 v12(make(t-shirt))#12
+3.0 v15(größe)#15
>= -13.75
need(a,b)#7:
+1.0 v6(RHS)#6
+3.0 v13(bin)#13
+3.0 v1(x(a-b,2))#1
-1.0 v7(max)#7
>= -6.25
need(a,b)_up#8:
+1.0 v6(RHS)#6
+3.0 v13(bin)#13
+3.0 v1(x(a-b,2))#1
-1.0 v7(max)#7
<= 3.5
1st#9:
+1.0 v16(2nd)#16
+1.0 v13(bin)#13
+1.0 v15(größe)#15
-2.5 v17(st)#17
<= 8.5
balance#10:
+1.0 v0(at_08:00)#0
-2.0 v4(bounds)#4
= -2.0
roof0#11:
+2.0 v0(at_08:00)#0
<= 19.0
roof1#12:
+2.0 v1(x(a-b,2))#1
<= 19.0
roof4#13:
+2.0 v4(bounds)#4
<= 19.0
roof5#14:
+2.0 v5(name)#5
<= 19.0
floor8#15:
+2.0 v8(end)#8
>= -19.0
roof8#16:
+2.0 v8(end)#8
<= 19.0
floor9#17:
+2.0 v9(t-shirt)#9
>= -19.0
roof9#18:
+2.0 v9(t-shirt)#9
<= 19.0
floor10#19:
+2.0 v10(E1)#10
>= -19.0
floor11#20:
+2.0 v11(inflow)#11
>= -19.0
floor12#21:
+2.0 v12(make(t-shirt))#12
>= -19.0
floor13#22:
+2.0 v13(bin)#13
>= -19.0


bounds

+0.0 <=  v0(at_08:00)#0 <= +inf
+0.0 <=  v2(free)#2 <= +4.0
+1.0 <=  v4(bounds)#4 <= +inf
-3.0 <=  v6(RHS)#6 <= +5.0
-inf <=  v8(end)#8 <= +inf
-inf <=  v10(E1)#10 <= +4.0
-inf <=  v12(make(t-shirt))#12 <= -1.0
-6.0 <=  v14(a/b)#14 <= -2.0
+2.0 <=  v16(2nd)#16 <= +2.0
+0.0 <=  v1(x(a-b,2))#1 <= +inf
+0.0 <=  v3(ship(2024-01-01,New_York))#3 <= +4.0
+1.0 <=  v5(name)#5 <= +inf
-3.0 <=  v7(max)#7 <= +5.0
-inf <=  v9(t-shirt)#9 <= +inf
-inf <=  v11(inflow)#11 <= +4.0
-inf <=  v13(bin)#13 <= -1.0
-6.0 <=  v15(größe)#15 <= -2.0


binary

 v17(st)#17


general

 v1(x(a-b,2))#1
 v3(ship(2024-01-01,New_York))#3
 v5(name)#5
 v7(max)#7
 v9(t-shirt)#9
 v11(inflow)#11
 v13(bin)#13
 v15(größe)#15
end
