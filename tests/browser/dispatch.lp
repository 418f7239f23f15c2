\ A day's dispatch of five sources of power, in MW. The costs are those in the books.
Minimize
 cost: 30 coal + 45 gas + 10 hydro + 90 peaker + 60 imports
Subject To
 demand: coal + gas + hydro + peaker + imports = 600
 co2: 0.9 coal + 0.4 gas + 0.6 peaker <= 330
 reserve: gas + peaker >= 40
Bounds
 coal <= 350
 gas <= 250
 hydro <= 120
 peaker <= 100
 imports <= 150
End
