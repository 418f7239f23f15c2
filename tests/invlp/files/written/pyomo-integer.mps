* Source:     Pyomo MPS Writer
* Format:     Free MPS
*
NAME unknown
OBJSENSE
 MIN
ROWS
 N  cost
 L  c_u_row_max_hours_
 G  c_l__row_cap(2024_01_01)__
 G  r_l_row_bounds_
 L  r_u_row_bounds_
 L  c_u_row_end_
 L  c_u_row_RANGES_
 G  c_l_row_e2_
 G  r_l__row_need(a_b)__
 L  r_u__row_need(a_b)__
 L  c_u_row_1st_
 E  c_e_row_balance_
 L  c_u_row_roof0_
 L  c_u_row_roof1_
 L  c_u_row_roof4_
 L  c_u_row_roof5_
 G  c_l_row_floor8_
 L  c_u_row_roof8_
 G  c_l_row_floor9_
 L  c_u_row_roof9_
 G  c_l_row_floor10_
 G  c_l_row_floor11_
 G  c_l_row_floor12_
 G  c_l_row_floor13_
COLUMNS
     _at_08_00_ cost 4.75
     _at_08_00_ c_l_row_e2_ -1
     _at_08_00_ c_e_row_balance_ 1
     _at_08_00_ c_u_row_roof0_ 2
     _x(a_b_2)_ cost -6.25
     _x(a_b_2)_ r_l__row_need(a_b)__ 3
     _x(a_b_2)_ r_u__row_need(a_b)__ 3
     _x(a_b_2)_ c_u_row_roof1_ 2
     free cost -1.5
     free c_u_row_end_ -1
     _ship(2024_01_01_New_York)_ cost -9.75
     _ship(2024_01_01_New_York)_ r_l_row_bounds_ 1
     _ship(2024_01_01_New_York)_ r_u_row_bounds_ 1
     bounds cost -7.25
     bounds c_e_row_balance_ -2
     bounds c_u_row_roof4_ 2
     NAME cost -8
     NAME c_l__row_cap(2024_01_01)__ -2.5
     NAME r_l_row_bounds_ -2.5
     NAME r_u_row_bounds_ -2.5
     NAME c_u_row_end_ -2.5
     NAME c_u_row_roof5_ 2
     RHS cost -9.5
     RHS r_l__row_need(a_b)__ 1
     RHS r_u__row_need(a_b)__ 1
     max cost -8.25
     max c_u_row_RANGES_ 3
     max r_l__row_need(a_b)__ -1
     max r_u__row_need(a_b)__ -1
     end cost 10
     end c_l__row_cap(2024_01_01)__ 3
     end c_u_row_RANGES_ 1
     end c_l_row_e2_ 3
     end c_l_row_floor8_ 2
     end c_u_row_roof8_ 2
     t_shirt cost -6.75
     t_shirt c_u_row_max_hours_ -2.5
     t_shirt c_u_row_end_ 3
     t_shirt c_l_row_floor9_ 2
     t_shirt c_u_row_roof9_ 2
     E1 cost -4.75
     E1 c_l_row_floor10_ 2
     inflow cost 5.75
     inflow c_l__row_cap(2024_01_01)__ 1
     inflow c_l_row_floor11_ 2
     _make(t_shirt)_ cost -7.75
     _make(t_shirt)_ c_u_row_max_hours_ -1
     _make(t_shirt)_ r_l_row_bounds_ 1
     _make(t_shirt)_ r_u_row_bounds_ 1
     _make(t_shirt)_ c_u_row_end_ -1
     _make(t_shirt)_ c_u_row_RANGES_ 1
     _make(t_shirt)_ c_l_row_e2_ 3
     _make(t_shirt)_ c_l_row_floor12_ 2
     bin cost -4
     bin c_l__row_cap(2024_01_01)__ 1
     bin r_l__row_need(a_b)__ 3
     bin r_u__row_need(a_b)__ 3
     bin c_u_row_1st_ 1
     bin c_l_row_floor13_ 2
     a_b cost 3
     grosse cost 9.25
     grosse c_u_row_max_hours_ 1
     grosse c_l_row_e2_ 3
     grosse c_u_row_1st_ 1
     2nd cost 9.25
     2nd r_l_row_bounds_ -2.5
     2nd r_u_row_bounds_ -2.5
     2nd c_u_row_1st_ 1
     st cost -6
     st c_u_row_max_hours_ 1
     st c_u_row_RANGES_ 1
     st c_u_row_1st_ -2.5
RHS
     RHS c_u_row_max_hours_ 6.25
     RHS c_l__row_cap(2024_01_01)__ -8.25
     RHS r_l_row_bounds_ -11.75
     RHS r_u_row_bounds_ -2
     RHS c_u_row_end_ 8
     RHS c_u_row_RANGES_ 6.25
     RHS c_l_row_e2_ -13.75
     RHS r_l__row_need(a_b)__ -6.25
     RHS r_u__row_need(a_b)__ 3.5
     RHS c_u_row_1st_ 8.5
     RHS c_e_row_balance_ -2
     RHS c_u_row_roof0_ 19
     RHS c_u_row_roof1_ 19
     RHS c_u_row_roof4_ 19
     RHS c_u_row_roof5_ 19
     RHS c_l_row_floor8_ -19
     RHS c_u_row_roof8_ 19
     RHS c_l_row_floor9_ -19
     RHS c_u_row_roof9_ 19
     RHS c_l_row_floor10_ -19
     RHS c_l_row_floor11_ -19
     RHS c_l_row_floor12_ -19
     RHS c_l_row_floor13_ -19
BOUNDS
 LO BOUND _at_08_00_ 0
 LI BOUND _x(a_b_2)_ 0
 UI BOUND _x(a_b_2)_ 10E20
 LO BOUND free 0
 UP BOUND free 4
 LI BOUND _ship(2024_01_01_New_York)_ 0
 UI BOUND _ship(2024_01_01_New_York)_ 4
 LO BOUND bounds 1
 LI BOUND NAME 1
 UI BOUND NAME 10E20
 LO BOUND RHS -3
 UP BOUND RHS 5
 LI BOUND max -3
 UI BOUND max 5
 FR BOUND end
 LI BOUND t_shirt -10E20
 UI BOUND t_shirt 10E20
 MI BOUND E1
 UP BOUND E1 4
 LI BOUND inflow -10E20
 UI BOUND inflow 4
 MI BOUND _make(t_shirt)_
 UP BOUND _make(t_shirt)_ -1
 LI BOUND bin -10E20
 UI BOUND bin -1
 LO BOUND a_b -6
 UP BOUND a_b -2
 LI BOUND grosse -6
 UI BOUND grosse -2
 LO BOUND 2nd 2
 UP BOUND 2nd 2
 BV BOUND st
ENDATA
