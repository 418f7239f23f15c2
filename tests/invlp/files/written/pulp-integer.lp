\* plan *\
Minimize
OBJ: 9.25 2nd - 4.75 E1 - 9.5 RHS + 3 a_b + 4.75 at_08:00 - 4 bin
 - 7.25 bounds + 10 end - 1.5 free + 9.25 größe + 5.75 inflow
 - 7.75 make_t_shirt_ - 8.25 max - 8 name - 9.75 ship_2024_01_01,New_York_
 - 6 st - 6.75 t_shirt - 6.25 x(a_b,2)
Subject To
1st: 2nd + bin + größe - 2.5 st <= 8.5
RANGES: end + make_t_shirt_ + 3 max + st <= 6.25
balance: at_08:00 - 2 bounds = -2
bounds: - 2.5 2nd + make_t_shirt_ - 2.5 name + ship_2024_01_01,New_York_
 >= -11.75
bounds_up: - 2.5 2nd + make_t_shirt_ - 2.5 name + ship_2024_01_01,New_York_
 <= -2
cap_2024_01_01_: bin + 3 end + inflow - 2.5 name >= -8.25
e2: - at_08:00 + 3 end + 3 größe + 3 make_t_shirt_ >= -13.75
end: - free - make_t_shirt_ - 2.5 name + 3 t_shirt <= 8
floor10: 2 E1 >= -19
floor11: 2 inflow >= -19
floor12: 2 make_t_shirt_ >= -19
floor13: 2 bin >= -19
floor8: 2 end >= -19
floor9: 2 t_shirt >= -19
max_hours: größe - make_t_shirt_ + st - 2.5 t_shirt <= 6.25
need(a,b): RHS + 3 bin - max + 3 x(a_b,2) >= -6.25
need(a,b)_up: RHS + 3 bin - max + 3 x(a_b,2) <= 3.5
roof0: 2 at_08:00 <= 19
roof1: 2 x(a_b,2) <= 19
roof4: 2 bounds <= 19
roof5: 2 name <= 19
roof8: 2 end <= 19
roof9: 2 t_shirt <= 19
Bounds
 2nd = 2
 -inf <= E1 <= 4
 -3 <= RHS <= 5
 -6 <= a_b <= -2
 -inf <= bin <= -1
 1 <= bounds
 end free
 free <= 4
 -6 <= größe <= -2
 -inf <= inflow <= 4
 -inf <= make_t_shirt_ <= -1
 -3 <= max <= 5
 1 <= name
 0 <= ship_2024_01_01,New_York_ <= 4
 t_shirt free
 0 <= x(a_b,2)
Generals
bin
größe
inflow
max
name
ship_2024_01_01,New_York_
t_shirt
x(a_b,2)
Binaries
st
End
