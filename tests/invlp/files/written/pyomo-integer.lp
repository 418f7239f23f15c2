\* Source Pyomo model name=unknown *\

min 
cost:
+4.75 _at_08_00_
-6.25 _x(a_b_2)_
-1.5 free
-9.75 _ship(2024_01_01_New_York)_
-7.25 bounds
-8.0 NAME
-9.5 RHS
-8.25 max
+10.0 end
-6.75 t_shirt
-4.75 E1
+5.75 inflow
-7.75 _make(t_shirt)_
-4.0 bin
+3.0 a_b
+9.25 grosse
+9.25 2nd
-6.0 st

s.t.

c_u_row_max_hours_:
-2.5 t_shirt
-1 _make(t_shirt)_
+1 grosse
+1 st
<= 6.25

c_l__row_cap(2024_01_01)__:
-2.5 NAME
+3 end
+1 inflow
+1 bin
>= -8.25

r_l_row_bounds_:
+1 _ship(2024_01_01_New_York)_
-2.5 NAME
+1 _make(t_shirt)_
-2.5 2nd
>= -11.75

r_u_row_bounds_:
+1 _ship(2024_01_01_New_York)_
-2.5 NAME
+1 _make(t_shirt)_
-2.5 2nd
<= -2.0

c_u_row_end_:
-1 free
-2.5 NAME
+3 t_shirt
-1 _make(t_shirt)_
<= 8.0

c_u_row_RANGES_:
+3 max
+1 end
+1 _make(t_shirt)_
+1 st
<= 6.25

c_l_row_e2_:
-1 _at_08_00_
+3 end
+3 _make(t_shirt)_
+3 grosse
>= -13.75

r_l__row_need(a_b)__:
+3 _x(a_b_2)_
+1 RHS
-1 max
+3 bin
>= -6.25

r_u__row_need(a_b)__:
+3 _x(a_b_2)_
+1 RHS
-1 max
+3 bin
<= 3.5

c_u_row_1st_:
+1 bin
+1 grosse
+1 2nd
-2.5 st
<= 8.5

c_e_row_balance_:
+1 _at_08_00_
-2 bounds
= -2

c_u_row_roof0_:
+2 _at_08_00_
<= 19

c_u_row_roof1_:
+2 _x(a_b_2)_
<= 19

c_u_row_roof4_:
+2 bounds
<= 19

c_u_row_roof5_:
+2 NAME
<= 19

c_l_row_floor8_:
+2 end
>= -19

c_u_row_roof8_:
+2 end
<= 19

c_l_row_floor9_:
+2 t_shirt
>= -19

c_u_row_roof9_:
+2 t_shirt
<= 19

c_l_row_floor10_:
+2 E1
>= -19

c_l_row_floor11_:
+2 inflow
>= -19

c_l_row_floor12_:
+2 _make(t_shirt)_
>= -19

c_l_row_floor13_:
+2 bin
>= -19

bounds
   0 <= _at_08_00_ <= +inf
   0 <= _x(a_b_2)_ <= +inf
   0 <= free <= 4
   0 <= _ship(2024_01_01_New_York)_ <= 4
   1 <= bounds <= +inf
   1 <= NAME <= +inf
   -3 <= RHS <= 5
   -3 <= max <= 5
   -inf <= end <= +inf
   -inf <= t_shirt <= +inf
   -inf <= E1 <= 4
   -inf <= inflow <= 4
   -inf <= _make(t_shirt)_ <= -1
   -inf <= bin <= -1
   -6 <= a_b <= -2
   -6 <= grosse <= -2
   2 <= 2nd <= 2
   0 <= st <= 1
general
  _x(a_b_2)_
  _ship(2024_01_01_New_York)_
  NAME
  max
  t_shirt
  inflow
  bin
  grosse
binary
  st
end
