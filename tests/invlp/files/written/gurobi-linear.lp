\ Model plan
\ LP format - for model browsing. Use MPS format to capture full model detail.
Maximize
  2.75 name - 6.5 RHS + 10 ship[2024-01-01,New_York] - 6.75 at_08h00
   + 6.25 free - 10 bounds + 8.25 end + 2 E1 - 2.5 a/b + 1.25 2nd
   + 6.5 t-shirt - 6.25 st - 4.25 inflow - 5 x(a-b,2) - 9.75 größe
   + 2.5 make[t-shirt] - 6.25 bin + 2.75 max
Subject To
 max-hours: - at_08h00 + 3 a/b + 2nd + 3 max <= 13.25
 cap[2024-01-01]: 3 RHS + 2nd + größe + 3 max >= -0.75
 bounds: at_08h00 + 3 bounds - E1 - 2.5 2nd >= -0.25
 bounds_up: at_08h00 + 3 bounds - E1 - 2.5 2nd <= 9.5
 end: - ship[2024-01-01,New_York] - 2.5 t-shirt - make[t-shirt] - 2.5 bin
   <= 6.5
 RANGES: 3 a/b - inflow + make[t-shirt] - max <= 4.25
 e2: a/b + 3 t-shirt - 2.5 größe + make[t-shirt] >= -1.75
 need(a,b): - at_08h00 - 2.5 t-shirt + x(a-b,2) - make[t-shirt] >= -2.25
 need(a,b)_up: - at_08h00 - 2.5 t-shirt + x(a-b,2) - make[t-shirt] <= 7.5
 1st: - at_08h00 + E1 + st - 2.5 inflow <= 12
 balance: name - 2 free = -2
 roof0: 2 name <= 19
 roof1: 2 RHS <= 19
 roof4: 2 free <= 19
 roof5: 2 bounds <= 19
 floor8: 2 a/b >= -19
 roof8: 2 a/b <= 19
 floor9: 2 2nd >= -19
 roof9: 2 2nd <= 19
 floor10: 2 t-shirt >= -19
 floor11: 2 st >= -19
 floor12: 2 inflow >= -19
 floor13: 2 x(a-b,2) >= -19
Bounds
\ Note: variable lower bounds are 0 unless specified otherwise
 ship[2024-01-01,New_York] <= 4
 at_08h00 <= 4
 free >= 1
 bounds >= 1
 -3 <= end <= 5
 -3 <= E1 <= 5
 a/b free
 2nd free
 -infinity <= t-shirt <= 4
 -infinity <= st <= 4
 -infinity <= inflow <= -1
 -infinity <= x(a-b,2) <= -1
 -6 <= größe <= -2
 -6 <= make[t-shirt] <= -2
 bin = 2
 max = 2
End
