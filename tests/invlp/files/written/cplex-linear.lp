\ENCODING=ISO-8859-1
\Problem name: 

Maximize
 obj1: 2.75 name#0 - 6.5 RHS#1 + 10 ship(2024m01m01,New_York)#2
       - 6.75 at_08.00#3 + 6.25 free#4 - 10 bounds#5 + 8.25 _end#6 + 2 _E1#7
       - 2.5 adb#8 + 1.25 _2nd#9 + 6.5 tmshirt#10 - 6.25 st#11 - 4.25 inflow#12
       - 5 x(amb,2)#13 - 9.75 größe#14 + 2.5 make(tmshirt)#15 - 6.25 bin#16
       + 2.75 max#17
Subject To
 maxmhours#0:       - at_08.00#3 + 3 adb#8 + _2nd#9 + 3 max#17 <= 13.25
 cap(2024m01m01)#1: 3 RHS#1 + _2nd#9 + größe#14 + 3 max#17 >= -0.75
 bounds#2:          at_08.00#3 + 3 bounds#5 - _E1#7 - 2.5 _2nd#9 >= -0.25
 bounds_up#3:       at_08.00#3 + 3 bounds#5 - _E1#7 - 2.5 _2nd#9 <= 9.5
 _end#4:            - ship(2024m01m01,New_York)#2 - 2.5 tmshirt#10
                    - make(tmshirt)#15 - 2.5 bin#16 <= 6.5
 RANGES#5:          3 adb#8 - inflow#12 + make(tmshirt)#15 - max#17 <= 4.25
 _e2#6:             adb#8 + 3 tmshirt#10 - 2.5 größe#14 + make(tmshirt)#15
                    >= -1.75
 need(a,b)#7:       - at_08.00#3 - 2.5 tmshirt#10 + x(amb,2)#13
                    - make(tmshirt)#15 >= -2.25
 need(a,b)_up#8:    - at_08.00#3 - 2.5 tmshirt#10 + x(amb,2)#13
                    - make(tmshirt)#15 <= 7.5
 _1st#9:            - at_08.00#3 + _E1#7 + st#11 - 2.5 inflow#12 <= 12
 balance#10:        name#0 - 2 free#4  = -2
 roof0#11:          2 name#0 <= 19
 roof1#12:          2 RHS#1 <= 19
 roof4#13:          2 free#4 <= 19
 roof5#14:          2 bounds#5 <= 19
 floor8#15:         2 adb#8 >= -19
 roof8#16:          2 adb#8 <= 19
 floor9#17:         2 _2nd#9 >= -19
 roof9#18:          2 _2nd#9 <= 19
 floor10#19:        2 tmshirt#10 >= -19
 floor11#20:        2 st#11 >= -19
 floor12#21:        2 inflow#12 >= -19
 floor13#22:        2 x(amb,2)#13 >= -19
Bounds
 0 <= ship(2024m01m01,New_York)#2 <= 4
 0 <= at_08.00#3 <= 4
      free#4 >= 1
      bounds#5 >= 1
-3 <= _end#6 <= 5
-3 <= _E1#7 <= 5
      adb#8 Free
      _2nd#9 Free
 -Inf <= tmshirt#10 <= 4
 -Inf <= st#11 <= 4
 -Inf <= inflow#12 <= -1
 -Inf <= x(amb,2)#13 <= -1
-6 <= größe#14 <= -2
-6 <= make(tmshirt)#15 <= -2
      bin#16 = 2
      max#17 = 2
End
