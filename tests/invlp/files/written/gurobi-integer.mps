NAME plan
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
    at_08h00  OBJ       4.75
    at_08h00  e2        -1
    at_08h00  balance   1
    at_08h00  roof0     2
    MARKER    'MARKER'                 'INTORG'
    x(a-b,2)  OBJ       -6.25
    x(a-b,2)  need(a,b)  3
    x(a-b,2)  need(a,b)_up  3
    x(a-b,2)  roof1     2
    MARKER    'MARKER'                 'INTEND'
    free      OBJ       -1.5
    free      end       -1
    MARKER    'MARKER'                 'INTORG'
    ship[2024-01-01,New_York]  OBJ       -9.75
    ship[2024-01-01,New_York]  bounds    1
    ship[2024-01-01,New_York]  bounds_up  1
    MARKER    'MARKER'                 'INTEND'
    bounds    OBJ       -7.25
    bounds    balance   -2
    bounds    roof4     2
    MARKER    'MARKER'                 'INTORG'
    name      OBJ       -8
    name      cap[2024-01-01]  -2.5
    name      bounds    -2.5
    name      bounds_up  -2.5
    name      end       -2.5
    name      roof5     2
    MARKER    'MARKER'                 'INTEND'
    RHS       OBJ       -9.5
    RHS       need(a,b)  1
    RHS       need(a,b)_up  1
    MARKER    'MARKER'                 'INTORG'
    max       OBJ       -8.25
    max       RANGES    3
    max       need(a,b)  -1
    max       need(a,b)_up  -1
    MARKER    'MARKER'                 'INTEND'
    end       OBJ       10
    end       cap[2024-01-01]  3
    end       RANGES    1
    end       e2        3
    end       floor8    2
    end       roof8     2
    MARKER    'MARKER'                 'INTORG'
    t-shirt   OBJ       -6.75
    t-shirt   max-hours  -2.5
    t-shirt   end       3
    t-shirt   floor9    2
    t-shirt   roof9     2
    MARKER    'MARKER'                 'INTEND'
    E1        OBJ       -4.75
    E1        floor10   2
    MARKER    'MARKER'                 'INTORG'
    inflow    OBJ       5.75
    inflow    cap[2024-01-01]  1
    inflow    floor11   2
    MARKER    'MARKER'                 'INTEND'
    make[t-shirt]  OBJ       -7.75
    make[t-shirt]  max-hours  -1
    make[t-shirt]  bounds    1
    make[t-shirt]  bounds_up  1
    make[t-shirt]  end       -1
    make[t-shirt]  RANGES    1
    make[t-shirt]  e2        3
    make[t-shirt]  floor12   2
    MARKER    'MARKER'                 'INTORG'
    bin       OBJ       -4
    bin       cap[2024-01-01]  1
    bin       need(a,b)  3
    bin       need(a,b)_up  3
    bin       1st       1
    bin       floor13   2
    MARKER    'MARKER'                 'INTEND'
    a/b       OBJ       3
    MARKER    'MARKER'                 'INTORG'
    größe   OBJ       9.25
    größe   max-hours  1
    größe   e2        3
    größe   1st       1
    MARKER    'MARKER'                 'INTEND'
    2nd       OBJ       9.25
    2nd       bounds    -2.5
    2nd       bounds_up  -2.5
    2nd       1st       1
    MARKER    'MARKER'                 'INTORG'
    st        OBJ       -6
    st        max-hours  1
    st        RANGES    1
    st        1st       -2.5
    MARKER    'MARKER'                 'INTEND'
RHS
    RHS1      max-hours  6.25
    RHS1      cap[2024-01-01]  -8.25
    RHS1      bounds    -11.75
    RHS1      bounds_up  -2
    RHS1      end       8
    RHS1      RANGES    6.25
    RHS1      e2        -13.75
    RHS1      need(a,b)  -6.25
    RHS1      need(a,b)_up  3.5
    RHS1      1st       8.5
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
 LI BND1      x(a-b,2)  0
 UP BND1      free      4
 UP BND1      ship[2024-01-01,New_York]  4
 LO BND1      bounds    1
 LI BND1      name      1
 LO BND1      RHS       -3
 UP BND1      RHS       5
 LO BND1      max       -3
 UP BND1      max       5
 FR BND1      end     
 FR BND1      t-shirt 
 MI BND1      E1      
 UP BND1      E1        4
 MI BND1      inflow  
 UP BND1      inflow    4
 MI BND1      make[t-shirt]
 UP BND1      make[t-shirt]  -1
 MI BND1      bin     
 UP BND1      bin       -1
 LO BND1      a/b       -6
 UP BND1      a/b       -2
 LO BND1      größe   -6
 UP BND1      größe   -2
 FX BND1      2nd       2
 BV BND1      st      
ENDATA
