* Source:     Pyomo MPS Writer
* Format:     Free MPS
*
NAME unknown
OBJSENSE
 MAX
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
     NAME cost 2.75
     NAME c_e_row_balance_ 1
     NAME c_u_row_roof0_ 2
     RHS cost -6.5
     RHS c_l__row_cap(2024_01_01)__ 3
     RHS c_u_row_roof1_ 2
     _ship(2024_01_01_New_York)_ cost 10
     _ship(2024_01_01_New_York)_ c_u_row_end_ -1
     _at_08_00_ cost -6.75
     _at_08_00_ c_u_row_max_hours_ -1
     _at_08_00_ r_l_row_bounds_ 1
     _at_08_00_ r_u_row_bounds_ 1
     _at_08_00_ r_l__row_need(a_b)__ -1
     _at_08_00_ r_u__row_need(a_b)__ -1
     _at_08_00_ c_u_row_1st_ -1
     free cost 6.25
     free c_e_row_balance_ -2
     free c_u_row_roof4_ 2
     bounds cost -10
     bounds r_l_row_bounds_ 3
     bounds r_u_row_bounds_ 3
     bounds c_u_row_roof5_ 2
     end cost 8.25
     E1 cost 2
     E1 r_l_row_bounds_ -1
     E1 r_u_row_bounds_ -1
     E1 c_u_row_1st_ 1
     a_b cost -2.5
     a_b c_u_row_max_hours_ 3
     a_b c_u_row_RANGES_ 3
     a_b c_l_row_e2_ 1
     a_b c_l_row_floor8_ 2
     a_b c_u_row_roof8_ 2
     2nd cost 1.25
     2nd c_u_row_max_hours_ 1
     2nd c_l__row_cap(2024_01_01)__ 1
     2nd r_l_row_bounds_ -2.5
     2nd r_u_row_bounds_ -2.5
     2nd c_l_row_floor9_ 2
     2nd c_u_row_roof9_ 2
     t_shirt cost 6.5
     t_shirt c_u_row_end_ -2.5
     t_shirt c_l_row_e2_ 3
     t_shirt r_l__row_need(a_b)__ -2.5
     t_shirt r_u__row_need(a_b)__ -2.5
     t_shirt c_l_row_floor10_ 2
     st cost -6.25
     st c_u_row_1st_ 1
     st c_l_row_floor11_ 2
     inflow cost -4.25
     inflow c_u_row_RANGES_ -1
     inflow c_u_row_1st_ -2.5
     inflow c_l_row_floor12_ 2
     _x(a_b_2)_ cost -5
     _x(a_b_2)_ r_l__row_need(a_b)__ 1
     _x(a_b_2)_ r_u__row_need(a_b)__ 1
     _x(a_b_2)_ c_l_row_floor13_ 2
     grosse cost -9.75
     grosse c_l__row_cap(2024_01_01)__ 1
     grosse c_l_row_e2_ -2.5
     _make(t_shirt)_ cost 2.5
     _make(t_shirt)_ c_u_row_end_ -1
     _make(t_shirt)_ c_u_row_RANGES_ 1
     _make(t_shirt)_ c_l_row_e2_ 1
     _make(t_shirt)_ r_l__row_need(a_b)__ -1
     _make(t_shirt)_ r_u__row_need(a_b)__ -1
     bin cost -6.25
     bin c_u_row_end_ -2.5
     max cost 2.75
     max c_u_row_max_hours_ 3
     max c_l__row_cap(2024_01_01)__ 3
     max c_u_row_RANGES_ -1
RHS
     RHS c_u_row_max_hours_ 13.25
     RHS c_l__row_cap(2024_01_01)__ -0.75
     RHS r_l_row_bounds_ -0.25
     RHS r_u_row_bounds_ 9.5
     RHS c_u_row_end_ 6.5
     RHS c_u_row_RANGES_ 4.25
     RHS c_l_row_e2_ -1.75
     RHS r_l__row_need(a_b)__ -2.25
     RHS r_u__row_need(a_b)__ 7.5
     RHS c_u_row_1st_ 12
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
 LO BOUND NAME 0
 LO BOUND RHS 0
 LO BOUND _ship(2024_01_01_New_York)_ 0
 UP BOUND _ship(2024_01_01_New_York)_ 4
 LO BOUND _at_08_00_ 0
 UP BOUND _at_08_00_ 4
 LO BOUND free 1
 LO BOUND bounds 1
 LO BOUND end -3
 UP BOUND end 5
 LO BOUND E1 -3
 UP BOUND E1 5
 FR BOUND a_b
 FR BOUND 2nd
 MI BOUND t_shirt
 UP BOUND t_shirt 4
 MI BOUND st
 UP BOUND st 4
 MI BOUND inflow
 UP BOUND inflow -1
 MI BOUND _x(a_b_2)_
 UP BOUND _x(a_b_2)_ -1
 LO BOUND grosse -6
 UP BOUND grosse -2
 LO BOUND _make(t_shirt)_ -6
 UP BOUND _make(t_shirt)_ -2
 LO BOUND bin 2
 UP BOUND bin 2
 LO BOUND max 2
 UP BOUND max 2
ENDATA
