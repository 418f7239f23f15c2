*SENSE:Minimize
NAME          plan
ROWS
 N  OBJ
 L  max_hours
 G  cap_2024_01_01_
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
    2nd       bounds    -2.500000000000e+00
    2nd       bounds_up  -2.500000000000e+00
    2nd       1st        1.000000000000e+00
    2nd       OBJ        9.250000000000e+00
    E1        floor10    2.000000000000e+00
    E1        OBJ       -4.750000000000e+00
    RHS       need(a,b)   1.000000000000e+00
    RHS       need(a,b)_up   1.000000000000e+00
    RHS       OBJ       -9.500000000000e+00
    a_b       OBJ        3.000000000000e+00
    at_08:00  e2        -1.000000000000e+00
    at_08:00  balance    1.000000000000e+00
    at_08:00  roof0      2.000000000000e+00
    at_08:00  OBJ        4.750000000000e+00
    MARK      'MARKER'                 'INTORG'
    bin       cap_2024_01_01_   1.000000000000e+00
    bin       need(a,b)   3.000000000000e+00
    bin       need(a,b)_up   3.000000000000e+00
    bin       1st        1.000000000000e+00
    bin       floor13    2.000000000000e+00
    bin       OBJ       -4.000000000000e+00
    MARK      'MARKER'                 'INTEND'
    bounds    balance   -2.000000000000e+00
    bounds    roof4      2.000000000000e+00
    bounds    OBJ       -7.250000000000e+00
    end       cap_2024_01_01_   3.000000000000e+00
    end       RANGES     1.000000000000e+00
    end       e2         3.000000000000e+00
    end       floor8     2.000000000000e+00
    end       roof8      2.000000000000e+00
    end       OBJ        1.000000000000e+01
    free      end       -1.000000000000e+00
    free      OBJ       -1.500000000000e+00
    MARK      'MARKER'                 'INTORG'
    größe     max_hours   1.000000000000e+00
    größe     e2         3.000000000000e+00
    größe     1st        1.000000000000e+00
    größe     OBJ        9.250000000000e+00
    MARK      'MARKER'                 'INTEND'
    MARK      'MARKER'                 'INTORG'
    inflow    cap_2024_01_01_   1.000000000000e+00
    inflow    floor11    2.000000000000e+00
    inflow    OBJ        5.750000000000e+00
    MARK      'MARKER'                 'INTEND'
    make_t_shirt_  max_hours  -1.000000000000e+00
    make_t_shirt_  bounds     1.000000000000e+00
    make_t_shirt_  bounds_up   1.000000000000e+00
    make_t_shirt_  end       -1.000000000000e+00
    make_t_shirt_  RANGES     1.000000000000e+00
    make_t_shirt_  e2         3.000000000000e+00
    make_t_shirt_  floor12    2.000000000000e+00
    make_t_shirt_  OBJ       -7.750000000000e+00
    MARK      'MARKER'                 'INTORG'
    max       RANGES     3.000000000000e+00
    max       need(a,b)  -1.000000000000e+00
    max       need(a,b)_up  -1.000000000000e+00
    max       OBJ       -8.250000000000e+00
    MARK      'MARKER'                 'INTEND'
    MARK      'MARKER'                 'INTORG'
    name      cap_2024_01_01_  -2.500000000000e+00
    name      bounds    -2.500000000000e+00
    name      bounds_up  -2.500000000000e+00
    name      end       -2.500000000000e+00
    name      roof5      2.000000000000e+00
    name      OBJ       -8.000000000000e+00
    MARK      'MARKER'                 'INTEND'
    MARK      'MARKER'                 'INTORG'
    ship_2024_01_01,New_York_  bounds     1.000000000000e+00
    ship_2024_01_01,New_York_  bounds_up   1.000000000000e+00
    ship_2024_01_01,New_York_  OBJ       -9.750000000000e+00
    MARK      'MARKER'                 'INTEND'
    MARK      'MARKER'                 'INTORG'
    st        max_hours   1.000000000000e+00
    st        RANGES     1.000000000000e+00
    st        1st       -2.500000000000e+00
    st        OBJ       -6.000000000000e+00
    MARK      'MARKER'                 'INTEND'
    MARK      'MARKER'                 'INTORG'
    t_shirt   max_hours  -2.500000000000e+00
    t_shirt   end        3.000000000000e+00
    t_shirt   floor9     2.000000000000e+00
    t_shirt   roof9      2.000000000000e+00
    t_shirt   OBJ       -6.750000000000e+00
    MARK      'MARKER'                 'INTEND'
    MARK      'MARKER'                 'INTORG'
    x(a_b,2)  need(a,b)   3.000000000000e+00
    x(a_b,2)  need(a,b)_up   3.000000000000e+00
    x(a_b,2)  roof1      2.000000000000e+00
    x(a_b,2)  OBJ       -6.250000000000e+00
    MARK      'MARKER'                 'INTEND'
RHS
    RHS       max_hours   6.250000000000e+00
    RHS       cap_2024_01_01_  -8.250000000000e+00
    RHS       bounds    -1.175000000000e+01
    RHS       bounds_up  -2.000000000000e+00
    RHS       end        8.000000000000e+00
    RHS       RANGES     6.250000000000e+00
    RHS       e2        -1.375000000000e+01
    RHS       need(a,b)  -6.250000000000e+00
    RHS       need(a,b)_up   3.500000000000e+00
    RHS       1st        8.500000000000e+00
    RHS       balance   -2.000000000000e+00
    RHS       roof0      1.900000000000e+01
    RHS       roof1      1.900000000000e+01
    RHS       roof4      1.900000000000e+01
    RHS       roof5      1.900000000000e+01
    RHS       floor8    -1.900000000000e+01
    RHS       roof8      1.900000000000e+01
    RHS       floor9    -1.900000000000e+01
    RHS       roof9      1.900000000000e+01
    RHS       floor10   -1.900000000000e+01
    RHS       floor11   -1.900000000000e+01
    RHS       floor12   -1.900000000000e+01
    RHS       floor13   -1.900000000000e+01
BOUNDS
 FX BND       2nd        2.000000000000e+00
 MI BND       E1      
 UP BND       E1         4.000000000000e+00
 LO BND       RHS       -3.000000000000e+00
 UP BND       RHS        5.000000000000e+00
 LO BND       a_b       -6.000000000000e+00
 UP BND       a_b       -2.000000000000e+00
 MI BND       bin     
 UP BND       bin       -1.000000000000e+00
 LO BND       bounds     1.000000000000e+00
 FR BND       end     
 UP BND       free       4.000000000000e+00
 LO BND       größe     -6.000000000000e+00
 UP BND       größe     -2.000000000000e+00
 MI BND       inflow  
 UP BND       inflow     4.000000000000e+00
 MI BND       make_t_shirt_
 UP BND       make_t_shirt_  -1.000000000000e+00
 LO BND       max       -3.000000000000e+00
 UP BND       max        5.000000000000e+00
 LO BND       name       1.000000000000e+00
 UP BND       ship_2024_01_01,New_York_   4.000000000000e+00
 BV BND       st      
 FR BND       t_shirt 
 LO BND       x(a_b,2)   0.000000000000e+00
ENDATA
