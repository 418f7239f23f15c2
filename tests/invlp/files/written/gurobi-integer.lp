\ Model plan
\ LP format - for model browsing. Use MPS format to capture full model detail.
Minimize
  4.75 at_08h00 - 6.25 x(a-b,2) - 1.5 free - 9.75 ship[2024-01-01,New_York]
   - 7.25 bounds - 8 name - 9.5 RHS - 8.25 max + 10 end - 6.75 t-shirt
   - 4.75 E1 + 5.75 inflow - 7.75 make[t-shirt] - 4 bin + 3 a/b
   + 9.25 größe + 9.25 2nd - 6 st
Subject To
 max-hours: - 2.5 t-shirt - make[t-shirt] + größe + st <= 6.25
 cap[2024-01-01]: - 2.5 name + 3 end + inflow + bin >= -8.25
 bounds: ship[2024-01-01,New_York] - 2.5 name + make[t-shirt] - 2.5 2nd
   >= -11.75
 bounds_up: ship[2024-01-01,New_York] - 2.5 name + make[t-shirt] - 2.5 2nd
   <= -2
 end: - free - 2.5 name + 3 t-shirt - make[t-shirt] <= 8
 RANGES: 3 max + end + make[t-shirt] + st <= 6.25
 e2: - at_08h00 + 3 end + 3 make[t-shirt] + 3 größe >= -13.75
 need(a,b): 3 x(a-b,2) + RHS - max + 3 bin >= -6.25
 need(a,b)_up: 3 x(a-b,2) + RHS - max + 3 bin <= 3.5
 1st: bin + größe + 2nd - 2.5 st <= 8.5
 balance: at_08h00 - 2 bounds = -2
 roof0: 2 at_08h00 <= 19
 roof1: 2 x(a-b,2) <= 19
 roof4: 2 bounds <= 19
 roof5: 2 name <= 19
 floor8: 2 end >= -19
 roof8: 2 end <= 19
 floor9: 2 t-shirt >= -19
 roof9: 2 t-shirt <= 19
 floor10: 2 E1 >= -19
 floor11: 2 inflow >= -19
 floor12: 2 make[t-shirt] >= -19
 floor13: 2 bin >= -19
Bounds
\ Note: variable lower bounds are 0 unless specified otherwise
 free <= 4
 ship[2024-01-01,New_York] <= 4
 bounds >= 1
 name >= 1
 -3 <= RHS <= 5
 -3 <= max <= 5
 end free
 t-shirt free
 -infinity <= E1 <= 4
 -infinity <= inflow <= 4
 -infinity <= make[t-shirt] <= -1
 -infinity <= bin <= -1
 -6 <= a/b <= -2
 -6 <= größe <= -2
 2nd = 2
Binaries
 st
Generals
 x(a-b,2) ship[2024-01-01,New_York] name max t-shirt inflow bin größe
End
