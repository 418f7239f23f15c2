\* plan *\
Maximize
OBJ: 1.25 2nd + 2 E1 - 6.5 RHS - 2.5 a_b - 6.75 at_08:00 - 6.25 bin
 - 10 bounds + 8.25 end + 6.25 free - 9.75 größe - 4.25 inflow
 + 2.5 make_t_shirt_ + 2.75 max + 2.75 name + 10 ship_2024_01_01,New_York_
 - 6.25 st + 6.5 t_shirt - 5 x(a_b,2)
Subject To
1st: E1 - at_08:00 - 2.5 inflow + st <= 12
RANGES: 3 a_b - inflow + make_t_shirt_ - max <= 4.25
balance: - 2 free + name = -2
bounds: - 2.5 2nd - E1 + at_08:00 + 3 bounds >= -0.25
bounds_up: - 2.5 2nd - E1 + at_08:00 + 3 bounds <= 9.5
cap_2024_01_01_: 2nd + 3 RHS + größe + 3 max >= -0.75
e2: a_b - 2.5 größe + make_t_shirt_ + 3 t_shirt >= -1.75
end: - 2.5 bin - make_t_shirt_ - ship_2024_01_01,New_York_ - 2.5 t_shirt
 <= 6.5
floor10: 2 t_shirt >= -19
floor11: 2 st >= -19
floor12: 2 inflow >= -19
floor13: 2 x(a_b,2) >= -19
floor8: 2 a_b >= -19
floor9: 2 2nd >= -19
max_hours: 2nd + 3 a_b - at_08:00 + 3 max <= 13.25
need(a,b): - at_08:00 - make_t_shirt_ - 2.5 t_shirt + x(a_b,2) >= -2.25
need(a,b)_up: - at_08:00 - make_t_shirt_ - 2.5 t_shirt + x(a_b,2) <= 7.5
roof0: 2 name <= 19
roof1: 2 RHS <= 19
roof4: 2 free <= 19
roof5: 2 bounds <= 19
roof8: 2 a_b <= 19
roof9: 2 2nd <= 19
Bounds
 2nd free
 -3 <= E1 <= 5
 a_b free
 at_08:00 <= 4
 bin = 2
 1 <= bounds
 -3 <= end <= 5
 1 <= free
 -6 <= größe <= -2
 -inf <= inflow <= -1
 -6 <= make_t_shirt_ <= -2
 max = 2
 ship_2024_01_01,New_York_ <= 4
 -inf <= st <= 4
 -inf <= t_shirt <= 4
 -inf <= x(a_b,2) <= -1
End
