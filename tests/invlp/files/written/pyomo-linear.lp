\* Source Pyomo model name=unknown *\

max 
cost:
+2.75 NAME
-6.5 RHS
+10.0 _ship(2024_01_01_New_York)_
-6.75 _at_08_00_
+6.25 free
-10.0 bounds
+8.25 end
+2.0 E1
-2.5 a_b
+1.25 2nd
+6.5 t_shirt
-6.25 st
-4.25 inflow
-5.0 _x(a_b_2)_
-9.75 grosse
+2.5 _make(t_shirt)_
-6.25 bin
+2.75 max

s.t.

c_u_row_max_hours_:
-1 _at_08_00_
+3 a_b
+1 2nd
+3 max
<= 13.25

c_l__row_cap(2024_01_01)__:
+3 RHS
+1 2nd
+1 grosse
+3 max
>= -0.75

r_l_row_bounds_:
+1 _at_08_00_
+3 bounds
-1 E1
-2.5 2nd
>= -0.25

r_u_row_bounds_:
+1 _at_08_00_
+3 bounds
-1 E1
-2.5 2nd
<= 9.5

c_u_row_end_:
-1 _ship(2024_01_01_New_York)_
-2.5 t_shirt
-1 _make(t_shirt)_
-2.5 bin
<= 6.5

c_u_row_RANGES_:
+3 a_b
-1 inflow
+1 _make(t_shirt)_
-1 max
<= 4.25

c_l_row_e2_:
+1 a_b
+3 t_shirt
-2.5 grosse
+1 _make(t_shirt)_
>= -1.75

r_l__row_need(a_b)__:
-1 _at_08_00_
-2.5 t_shirt
+1 _x(a_b_2)_
-1 _make(t_shirt)_
>= -2.25

r_u__row_need(a_b)__:
-1 _at_08_00_
-2.5 t_shirt
+1 _x(a_b_2)_
-1 _make(t_shirt)_
<= 7.5

c_u_row_1st_:
-1 _at_08_00_
+1 E1
+1 st
-2.5 inflow
<= 12.0

c_e_row_balance_:
+1 NAME
-2 free
= -2

c_u_row_roof0_:
+2 NAME
<= 19

c_u_row_roof1_:
+2 RHS
<= 19

c_u_row_roof4_:
+2 free
<= 19

c_u_row_roof5_:
+2 bounds
<= 19

c_l_row_floor8_:
+2 a_b
>= -19

c_u_row_roof8_:
+2 a_b
<= 19

c_l_row_floor9_:
+2 2nd
>= -19

c_u_row_roof9_:
+2 2nd
<= 19

c_l_row_floor10_:
+2 t_shirt
>= -19

c_l_row_floor11_:
+2 st
>= -19

c_l_row_floor12_:
+2 inflow
>= -19

c_l_row_floor13_:
+2 _x(a_b_2)_
>= -19

bounds
   0 <= NAME <= +inf
   0 <= RHS <= +inf
   0 <= _ship(2024_01_01_New_York)_ <= 4
   0 <= _at_08_00_ <= 4
   1 <= free <= +inf
   1 <= bounds <= +inf
   -3 <= end <= 5
   -3 <= E1 <= 5
   -inf <= a_b <= +inf
   -inf <= 2nd <= +inf
   -inf <= t_shirt <= 4
   -inf <= st <= 4
   -inf <= inflow <= -1
   -inf <= _x(a_b_2)_ <= -1
   -6 <= grosse <= -2
   -6 <= _make(t_shirt)_ <= -2
   2 <= bin <= 2
   2 <= max <= 2
end
