NAME        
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
    v0(at_08:00)#0  Obj       4.75
    v0(at_08:00)#0  e2#6      -1
    v0(at_08:00)#0  balance#10  1
    v0(at_08:00)#0  roof0#11  2
    MARK0000  'MARKER'                 'INTORG'
    v1(x(a-b,2))#1  Obj       -6.25
    v1(x(a-b,2))#1  need(a,b)#7  3
    v1(x(a-b,2))#1  need(a,b)_up#8  3
    v1(x(a-b,2))#1  roof1#12  2
    MARK0001  'MARKER'                 'INTEND'
    v2(free)#2  Obj       -1.5
    v2(free)#2  end#4     -1
    MARK0002  'MARKER'                 'INTORG'
    v3(ship(2024-01-01,New_York))#3  Obj       -9.75
    v3(ship(2024-01-01,New_York))#3  bounds#2  1
    v3(ship(2024-01-01,New_York))#3  bounds_up#3  1
    MARK0003  'MARKER'                 'INTEND'
    v4(bounds)#4  Obj       -7.25
    v4(bounds)#4  balance#10  -2
    v4(bounds)#4  roof4#13  2
    MARK0004  'MARKER'                 'INTORG'
    v5(name)#5  Obj       -8
    v5(name)#5  cap_2024_01_01_#1  -2.5
    v5(name)#5  bounds#2  -2.5
    v5(name)#5  bounds_up#3  -2.5
    v5(name)#5  end#4     -2.5
    v5(name)#5  roof5#14  2
    MARK0005  'MARKER'                 'INTEND'
    v6(RHS)#6  Obj       -9.5
    v6(RHS)#6  need(a,b)#7  1
    v6(RHS)#6  need(a,b)_up#8  1
    MARK0006  'MARKER'                 'INTORG'
    v7(max)#7  Obj       -8.25
    v7(max)#7  RANGES#5  3
    v7(max)#7  need(a,b)#7  -1
    v7(max)#7  need(a,b)_up#8  -1
    MARK0007  'MARKER'                 'INTEND'
    v8(end)#8  Obj       10
    v8(end)#8  cap_2024_01_01_#1  3
    v8(end)#8  RANGES#5  1
    v8(end)#8  e2#6      3
    v8(end)#8  floor8#15  2
    v8(end)#8  roof8#16  2
    MARK0008  'MARKER'                 'INTORG'
    v9(t-shirt)#9  Obj       -6.75
    v9(t-shirt)#9  max_hours#0  -2.5
    v9(t-shirt)#9  end#4     3
    v9(t-shirt)#9  floor9#17  2
    v9(t-shirt)#9  roof9#18  2
    MARK0009  'MARKER'                 'INTEND'
    v10(E1)#10  Obj       -4.75
    v10(E1)#10  floor10#19  2
    MARK0010  'MARKER'                 'INTORG'
    v11(inflow)#11  Obj       5.75
    v11(inflow)#11  cap_2024_01_01_#1  1
    v11(inflow)#11  floor11#20  2
    MARK0011  'MARKER'                 'INTEND'
    v12(make(t-shirt))#12  Obj       -7.75
    v12(make(t-shirt))#12  max_hours#0  -1
    v12(make(t-shirt))#12  bounds#2  1
    v12(make(t-shirt))#12  bounds_up#3  1
    v12(make(t-shirt))#12  end#4     -1
    v12(make(t-shirt))#12  RANGES#5  1
    v12(make(t-shirt))#12  e2#6      3
    v12(make(t-shirt))#12  floor12#21  2
    MARK0012  'MARKER'                 'INTORG'
    v13(bin)#13  Obj       -4
    v13(bin)#13  cap_2024_01_01_#1  1
    v13(bin)#13  need(a,b)#7  3
    v13(bin)#13  need(a,b)_up#8  3
    v13(bin)#13  1st#9     1
    v13(bin)#13  floor13#22  2
    MARK0013  'MARKER'                 'INTEND'
    v14(a/b)#14  Obj       3
    MARK0014  'MARKER'                 'INTORG'
    v15(größe)#15  Obj       9.25
    v15(größe)#15  max_hours#0  1
    v15(größe)#15  e2#6      3
    v15(größe)#15  1st#9     1
    MARK0015  'MARKER'                 'INTEND'
    v16(2nd)#16  Obj       9.25
    v16(2nd)#16  bounds#2  -2.5
    v16(2nd)#16  bounds_up#3  -2.5
    v16(2nd)#16  1st#9     1
    MARK0016  'MARKER'                 'INTORG'
    v17(st)#17  Obj       -6
    v17(st)#17  max_hours#0  1
    v17(st)#17  RANGES#5  1
    v17(st)#17  1st#9     -2.5
    MARK0017  'MARKER'                 'INTEND'
RHS
    RHS_V     max_hours#0  6.25
    RHS_V     cap_2024_01_01_#1  -8.25
    RHS_V     bounds#2  -11.75
    RHS_V     bounds_up#3  -2
    RHS_V     end#4     8
    RHS_V     RANGES#5  6.25
    RHS_V     e2#6      -13.75
    RHS_V     need(a,b)#7  -6.25
    RHS_V     need(a,b)_up#8  3.5
    RHS_V     1st#9     8.5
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
 LI BOUND     v1(x(a-b,2))#1  0
 UP BOUND     v2(free)#2  4
 UI BOUND     v3(ship(2024-01-01,New_York))#3  4
 LO BOUND     v4(bounds)#4  1
 LI BOUND     v5(name)#5  1
 LO BOUND     v6(RHS)#6  -3
 UP BOUND     v6(RHS)#6  5
 LI BOUND     v7(max)#7  -3
 UI BOUND     v7(max)#7  5
 FR BOUND     v8(end)#8
 FR BOUND     v9(t-shirt)#9
 MI BOUND     v10(E1)#10
 UP BOUND     v10(E1)#10  4
 MI BOUND     v11(inflow)#11
 UI BOUND     v11(inflow)#11  4
 MI BOUND     v12(make(t-shirt))#12
 UP BOUND     v12(make(t-shirt))#12  -1
 MI BOUND     v13(bin)#13
 UI BOUND     v13(bin)#13  -1
 LO BOUND     v14(a/b)#14  -6
 UP BOUND     v14(a/b)#14  -2
 LI BOUND     v15(größe)#15  -6
 UI BOUND     v15(größe)#15  -2
 FX BOUND     v16(2nd)#16  2
 BV BOUND     v17(st)#17
ENDATA
