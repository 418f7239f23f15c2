\ENCODING=ISO-8859-1
\Problem name: 

Minimize
 obj1: 4.75 at_08.00#0 - 6.25 x(amb,2)#1 - 1.5 free#2
       - 9.75 ship(2024m01m01,New_York)#3 - 7.25 bounds#4 - 8 name#5
       - 9.5 RHS#6 - 8.25 max#7 + 10 _end#8 - 6.75 tmshirt#9 - 4.75 _E1#10
       + 5.75 inflow#11 - 7.75 make(tmshirt)#12 - 4 bin#13 + 3 adb#14
       + 9.25 größe#15 + 9.25 _2nd#16 - 6 st#17
Subject To
 maxmhours#0:       - 2.5 tmshirt#9 - make(tmshirt)#12 + größe#15 + st#17
                    <= 6.25
 cap(2024m01m01)#1: - 2.5 name#5 + 3 _end#8 + inflow#11 + bin#13 >= -8.25
 bounds#2:          ship(2024m01m01,New_York)#3 - 2.5 name#5 + make(tmshirt)#12
                    - 2.5 _2nd#16 >= -11.75
 bounds_up#3:       ship(2024m01m01,New_York)#3 - 2.5 name#5 + make(tmshirt)#12
                    - 2.5 _2nd#16 <= -2
 _end#4:            - free#2 - 2.5 name#5 + 3 tmshirt#9 - make(tmshirt)#12 <= 8
 RANGES#5:          3 max#7 + _end#8 + make(tmshirt)#12 + st#17 <= 6.25
 _e2#6:             - at_08.00#0 + 3 _end#8 + 3 make(tmshirt)#12 + 3 größe#15
                    >= -13.75
 need(a,b)#7:       3 x(amb,2)#1 + RHS#6 - max#7 + 3 bin#13 >= -6.25
 need(a,b)_up#8:    3 x(amb,2)#1 + RHS#6 - max#7 + 3 bin#13 <= 3.5
 _1st#9:            bin#13 + größe#15 + _2nd#16 - 2.5 st#17 <= 8.5
 balance#10:        at_08.00#0 - 2 bounds#4  = -2
 roof0#11:          2 at_08.00#0 <= 19
 roof1#12:          2 x(amb,2)#1 <= 19
 roof4#13:          2 bounds#4 <= 19
 roof5#14:          2 name#5 <= 19
 floor8#15:         2 _end#8 >= -19
 roof8#16:          2 _end#8 <= 19
 floor9#17:         2 tmshirt#9 >= -19
 roof9#18:          2 tmshirt#9 <= 19
 floor10#19:        2 _E1#10 >= -19
 floor11#20:        2 inflow#11 >= -19
 floor12#21:        2 make(tmshirt)#12 >= -19
 floor13#22:        2 bin#13 >= -19
Bounds
      x(amb,2)#1 >= 0
 0 <= free#2 <= 4
 0 <= ship(2024m01m01,New_York)#3 <= 4
      bounds#4 >= 1
      name#5 >= 1
-3 <= RHS#6 <= 5
-3 <= max#7 <= 5
      _end#8 Free
      tmshirt#9 Free
 -Inf <= _E1#10 <= 4
 -Inf <= inflow#11 <= 4
 -Inf <= make(tmshirt)#12 <= -1
 -Inf <= bin#13 <= -1
-6 <= adb#14 <= -2
-6 <= größe#15 <= -2
      _2nd#16 = 2
 0 <= st#17 <= 1
Binaries
 st#17 
Generals
 x(amb,2)#1  ship(2024m01m01,New_York)#3  name#5  max#7  tmshirt#9  inflow#11 
 bin#13  größe#15 
End
