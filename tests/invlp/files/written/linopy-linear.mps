NAME        
OBJSENSE
  MAX
ROWS
 N  Obj     
 L  max_hours#0
 G  cap_2024_01_01_#1
 G  bounds#2
 L  bounds_up#3
 L  end#4   
 L  RANGES#5
 G  e2#6    
 G  need(a,b)#7
 L  need(a,b)_up#8
 L  1st#9   
 E  balance#10
 L  roof0#11
 L  roof1#12
 L  roof4#13
 L  roof5#14
 G  floor8#15
 L  roof8#16
 G  floor9#17
 L  roof9#18
 G  floor10#19
 G  floor11#20
 G  floor12#21
 G  floor13#22
COLUMNS
    v0(name)#0  Obj       2.75
    v0(name)#0  balance#10  1
    v0(name)#0  roof0#11  2
    v1(RHS)#1  Obj       -6.5
    v1(RHS)#1  cap_2024_01_01_#1  3
    v1(RHS)#1  roof1#12  2
    v2(ship(2024-01-01,New_York))#2  Obj       10
    v2(ship(2024-01-01,New_York))#2  end#4     -1
    v3(at_08:00)#3  Obj       -6.75
    v3(at_08:00)#3  max_hours#0  -1
    v3(at_08:00)#3  bounds#2  1
    v3(at_08:00)#3  bounds_up#3  1
    v3(at_08:00)#3  need(a,b)#7  -1
    v3(at_08:00)#3  need(a,b)_up#8  -1
    v3(at_08:00)#3  1st#9     -1
    v4(free)#4  Obj       6.25
    v4(free)#4  balance#10  -2
    v4(free)#4  roof4#13  2
    v5(bounds)#5  Obj       -10
    v5(bounds)#5  bounds#2  3
    v5(bounds)#5  bounds_up#3  3
    v5(bounds)#5  roof5#14  2
    v6(end)#6  Obj       8.25
    v7(E1)#7  Obj       2
    v7(E1)#7  bounds#2  -1
    v7(E1)#7  bounds_up#3  -1
    v7(E1)#7  1st#9     1
    v8(a/b)#8  Obj       -2.5
    v8(a/b)#8  max_hours#0  3
    v8(a/b)#8  RANGES#5  3
    v8(a/b)#8  e2#6      1
    v8(a/b)#8  floor8#15  2
    v8(a/b)#8  roof8#16  2
    v9(2nd)#9  Obj       1.25
    v9(2nd)#9  max_hours#0  1
    v9(2nd)#9  cap_2024_01_01_#1  1
    v9(2nd)#9  bounds#2  -2.5
    v9(2nd)#9  bounds_up#3  -2.5
    v9(2nd)#9  floor9#17  2
    v9(2nd)#9  roof9#18  2
    v10(t-shirt)#10  Obj       6.5
    v10(t-shirt)#10  end#4     -2.5
    v10(t-shirt)#10  e2#6      3
    v10(t-shirt)#10  need(a,b)#7  -2.5
    v10(t-shirt)#10  need(a,b)_up#8  -2.5
    v10(t-shirt)#10  floor10#19  2
    v11(st)#11  Obj       -6.25
    v11(st)#11  1st#9     1
    v11(st)#11  floor11#20  2
    v12(inflow)#12  Obj       -4.25
    v12(inflow)#12  RANGES#5  -1
    v12(inflow)#12  1st#9     -2.5
    v12(inflow)#12  floor12#21  2
    v13(x(a-b,2))#13  Obj       -5
    v13(x(a-b,2))#13  need(a,b)#7  1
    v13(x(a-b,2))#13  need(a,b)_up#8  1
    v13(x(a-b,2))#13  floor13#22  2
    v14(größe)#14  Obj       -9.75
    v14(größe)#14  cap_2024_01_01_#1  1
    v14(größe)#14  e2#6      -2.5
    v15(make(t-shirt))#15  Obj       2.5
    v15(make(t-shirt))#15  end#4     -1
    v15(make(t-shirt))#15  RANGES#5  1
    v15(make(t-shirt))#15  e2#6      1
    v15(make(t-shirt))#15  need(a,b)#7  -1
    v15(make(t-shirt))#15  need(a,b)_up#8  -1
    v16(bin)#16  Obj       -6.25
    v16(bin)#16  end#4     -2.5
    v17(max)#17  Obj       2.75
    v17(max)#17  max_hours#0  3
    v17(max)#17  cap_2024_01_01_#1  3
    v17(max)#17  RANGES#5  -1
RHS
    RHS_V     max_hours#0  13.25
    RHS_V     cap_2024_01_01_#1  -0.75
    RHS_V     bounds#2  -0.25
    RHS_V     bounds_up#3  9.5
    RHS_V     end#4     6.5
    RHS_V     RANGES#5  4.25
    RHS_V     e2#6      -1.75
    RHS_V     need(a,b)#7  -2.25
    RHS_V     need(a,b)_up#8  7.5
    RHS_V     1st#9     12
    RHS_V     balance#10  -2
    RHS_V     roof0#11  19
    RHS_V     roof1#12  19
    RHS_V     roof4#13  19
    RHS_V     roof5#14  19
    RHS_V     floor8#15  -19
    RHS_V     roof8#16  19
    RHS_V     floor9#17  -19
    RHS_V     roof9#18  19
    RHS_V     floor10#19  -19
    RHS_V     floor11#20  -19
    RHS_V     floor12#21  -19
    RHS_V     floor13#22  -19
BOUNDS
 UP BOUND     v2(ship(2024-01-01,New_York))#2  4
 UP BOUND     v3(at_08:00)#3  4
 LO BOUND     v4(free)#4  1
 LO BOUND     v5(bounds)#5  1
 LO BOUND     v6(end)#6  -3
 UP BOUND     v6(end)#6  5
 LO BOUND     v7(E1)#7  -3
 UP BOUND     v7(E1)#7  5
 FR BOUND     v8(a/b)#8
 FR BOUND     v9(2nd)#9
 MI BOUND     v10(t-shirt)#10
 UP BOUND     v10(t-shirt)#10  4
 MI BOUND     v11(st)#11
 UP BOUND     v11(st)#11  4
 MI BOUND     v12(inflow)#12
 UP BOUND     v12(inflow)#12  -1
 MI BOUND     v13(x(a-b,2))#13
 UP BOUND     v13(x(a-b,2))#13  -1
 LO BOUND     v14(größe)#14  -6
 UP BOUND     v14(größe)#14  -2
 LO BOUND     v15(make(t-shirt))#15  -6
 UP BOUND     v15(make(t-shirt))#15  -2
 FX BOUND     v16(bin)#16  2
 FX BOUND     v17(max)#17  2
ENDATA
