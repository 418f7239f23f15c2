NAME plan
OBJSENSE MAX
ROWS
 N  OBJ
 L  max-hours
 G  cap[2024-01-01]
 G  bounds  
 L  bounds_up
 L  end     
 L  RANGES  
 G  e2      
 G  need(a,b)
 L  need(a,b)_up
 L  1st     
 E  balance 
 L  roof0   
 L  roof1   
 L  roof4   
 L  roof5   
 G  floor8  
 L  roof8   
 G  floor9  
 L  roof9   
 G  floor10 
 G  floor11 
 G  floor12 
 G  floor13 
COLUMNS
    name      OBJ       2.75
    name      balance   1
    name      roof0     2
    RHS       OBJ       -6.5
    RHS       cap[2024-01-01]  3
    RHS       roof1     2
    ship[2024-01-01,New_York]  OBJ       10
    ship[2024-01-01,New_York]  end       -1
    at_08h00  OBJ       -6.75
    at_08h00  max-hours  -1
    at_08h00  bounds    1
    at_08h00  bounds_up  1
    at_08h00  need(a,b)  -1
    at_08h00  need(a,b)_up  -1
    at_08h00  1st       -1
    free      OBJ       6.25
    free      balance   -2
    free      roof4     2
    bounds    OBJ       -10
    bounds    bounds    3
    bounds    bounds_up  3
    bounds    roof5     2
    end       OBJ       8.25
    E1        OBJ       2
    E1        bounds    -1
    E1        bounds_up  -1
    E1        1st       1
    a/b       OBJ       -2.5
    a/b       max-hours  3
    a/b       RANGES    3
    a/b       e2        1
    a/b       floor8    2
    a/b       roof8     2
    2nd       OBJ       1.25
    2nd       max-hours  1
    2nd       cap[2024-01-01]  1
    2nd       bounds    -2.5
    2nd       bounds_up  -2.5
    2nd       floor9    2
    2nd       roof9     2
    t-shirt   OBJ       6.5
    t-shirt   end       -2.5
    t-shirt   e2        3
    t-shirt   need(a,b)  -2.5
    t-shirt   need(a,b)_up  -2.5
    t-shirt   floor10   2
    st        OBJ       -6.25
    st        1st       1
    st        floor11   2
    inflow    OBJ       -4.25
    inflow    RANGES    -1
    inflow    1st       -2.5
    inflow    floor12   2
    x(a-b,2)  OBJ       -5
    x(a-b,2)  need(a,b)  1
    x(a-b,2)  need(a,b)_up  1
    x(a-b,2)  floor13   2
    größe   OBJ       -9.75
    größe   cap[2024-01-01]  1
    größe   e2        -2.5
    make[t-shirt]  OBJ       2.5
    make[t-shirt]  end       -1
    make[t-shirt]  RANGES    1
    make[t-shirt]  e2        1
    make[t-shirt]  need(a,b)  -1
    make[t-shirt]  need(a,b)_up  -1
    bin       OBJ       -6.25
    bin       end       -2.5
    max       OBJ       2.75
    max       max-hours  3
    max       cap[2024-01-01]  3
    max       RANGES    -1
RHS
    RHS1      max-hours  13.25
    RHS1      cap[2024-01-01]  -0.75
    RHS1      bounds    -0.25
    RHS1      bounds_up  9.5
    RHS1      end       6.5
    RHS1      RANGES    4.25
    RHS1      e2        -1.75
    RHS1      need(a,b)  -2.25
    RHS1      need(a,b)_up  7.5
    RHS1      1st       12
    RHS1      balance   -2
    RHS1      roof0     19
    RHS1      roof1     19
    RHS1      roof4     19
    RHS1      roof5     19
    RHS1      floor8    -19
    RHS1      roof8     19
    RHS1      floor9    -19
    RHS1      roof9     19
    RHS1      floor10   -19
    RHS1      floor11   -19
    RHS1      floor12   -19
    RHS1      floor13   -19
BOUNDS
* Note: variable lower bounds are 0 unless specified otherwise
 UP BND1      ship[2024-01-01,New_York]  4
 UP BND1      at_08h00  4
 LO BND1      free      1
 LO BND1      bounds    1
 LO BND1      end       -3
 UP BND1      end       5
 LO BND1      E1        -3
 UP BND1      E1        5
 FR BND1      a/b     
 FR BND1      2nd     
 MI BND1      t-shirt 
 UP BND1      t-shirt   4
 MI BND1      st      
 UP BND1      st        4
 MI BND1      inflow  
 UP BND1      inflow    -1
 MI BND1      x(a-b,2)
 UP BND1      x(a-b,2)  -1
 LO BND1      größe   -6
 UP BND1      größe   -2
 LO BND1      make[t-shirt]  -6
 UP BND1      make[t-shirt]  -2
 FX BND1      bin       2
 FX BND1      max       2
ENDATA
