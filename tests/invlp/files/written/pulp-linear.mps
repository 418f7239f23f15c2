*SENSE:Maximize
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
    2nd       max_hours   1.000000000000e+00
    2nd       cap_2024_01_01_   1.000000000000e+00
    2nd       bounds    -2.500000000000e+00
    2nd       bounds_up  -2.500000000000e+00
    2nd       floor9     2.000000000000e+00
    2nd       roof9      2.000000000000e+00
    2nd       OBJ        1.250000000000e+00
    E1        bounds    -1.000000000000e+00
    E1        bounds_up  -1.000000000000e+00
    E1        1st        1.000000000000e+00
    E1        OBJ        2.000000000000e+00
    RHS       cap_2024_01_01_   3.000000000000e+00
    RHS       roof1      2.000000000000e+00
    RHS       OBJ       -6.500000000000e+00
    a_b       max_hours   3.000000000000e+00
    a_b       RANGES     3.000000000000e+00
    a_b       e2         1.000000000000e+00
    a_b       floor8     2.000000000000e+00
    a_b       roof8      2.000000000000e+00
    a_b       OBJ       -2.500000000000e+00
    at_08:00  max_hours  -1.000000000000e+00
    at_08:00  bounds     1.000000000000e+00
    at_08:00  bounds_up   1.000000000000e+00
    at_08:00  need(a,b)  -1.000000000000e+00
    at_08:00  need(a,b)_up  -1.000000000000e+00
    at_08:00  1st       -1.000000000000e+00
    at_08:00  OBJ       -6.750000000000e+00
    bin       end       -2.500000000000e+00
    bin       OBJ       -6.250000000000e+00
    bounds    bounds     3.000000000000e+00
    bounds    bounds_up   3.000000000000e+00
    bounds    roof5      2.000000000000e+00
    bounds    OBJ       -1.000000000000e+01
    end       OBJ        8.250000000000e+00
    free      balance   -2.000000000000e+00
    free      roof4      2.000000000000e+00
    free      OBJ        6.250000000000e+00
    größe     cap_2024_01_01_   1.000000000000e+00
    größe     e2        -2.500000000000e+00
    größe     OBJ       -9.750000000000e+00
    inflow    RANGES    -1.000000000000e+00
    inflow    1st       -2.500000000000e+00
    inflow    floor12    2.000000000000e+00
    inflow    OBJ       -4.250000000000e+00
    make_t_shirt_  end       -1.000000000000e+00
    make_t_shirt_  RANGES     1.000000000000e+00
    make_t_shirt_  e2         1.000000000000e+00
    make_t_shirt_  need(a,b)  -1.000000000000e+00
    make_t_shirt_  need(a,b)_up  -1.000000000000e+00
    make_t_shirt_  OBJ        2.500000000000e+00
    max       max_hours   3.000000000000e+00
    max       cap_2024_01_01_   3.000000000000e+00
    max       RANGES    -1.000000000000e+00
    max       OBJ        2.750000000000e+00
    name      balance    1.000000000000e+00
    name      roof0      2.000000000000e+00
    name      OBJ        2.750000000000e+00
    ship_2024_01_01,New_York_  end       -1.000000000000e+00
    ship_2024_01_01,New_York_  OBJ        1.000000000000e+01
    st        1st        1.000000000000e+00
    st        floor11    2.000000000000e+00
    st        OBJ       -6.250000000000e+00
    t_shirt   end       -2.500000000000e+00
    t_shirt   e2         3.000000000000e+00
    t_shirt   need(a,b)  -2.500000000000e+00
    t_shirt   need(a,b)_up  -2.500000000000e+00
    t_shirt   floor10    2.000000000000e+00
    t_shirt   OBJ        6.500000000000e+00
    x(a_b,2)  need(a,b)   1.000000000000e+00
    x(a_b,2)  need(a,b)_up   1.000000000000e+00
    x(a_b,2)  floor13    2.000000000000e+00
    x(a_b,2)  OBJ       -5.000000000000e+00
RHS
    RHS       max_hours   1.325000000000e+01
    RHS       cap_2024_01_01_  -7.500000000000e-01
    RHS       bounds    -2.500000000000e-01
    RHS       bounds_up   9.500000000000e+00
    RHS       end        6.500000000000e+00
    RHS       RANGES     4.250000000000e+00
    RHS       e2        -1.750000000000e+00
    RHS       need(a,b)  -2.250000000000e+00
    RHS       need(a,b)_up   7.500000000000e+00
    RHS       1st        1.200000000000e+01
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
 FR BND       2nd     
 LO BND       E1        -3.000000000000e+00
 UP BND       E1         5.000000000000e+00
 FR BND       a_b     
 UP BND       at_08:00   4.000000000000e+00
 FX BND       bin        2.000000000000e+00
 LO BND       bounds     1.000000000000e+00
 LO BND       end       -3.000000000000e+00
 UP BND       end        5.000000000000e+00
 LO BND       free       1.000000000000e+00
 LO BND       größe     -6.000000000000e+00
 UP BND       größe     -2.000000000000e+00
 MI BND       inflow  
 UP BND       inflow    -1.000000000000e+00
 LO BND       make_t_shirt_  -6.000000000000e+00
 UP BND       make_t_shirt_  -2.000000000000e+00
 FX BND       max        2.000000000000e+00
 UP BND       ship_2024_01_01,New_York_   4.000000000000e+00
 MI BND       st      
 UP BND       st         4.000000000000e+00
 MI BND       t_shirt 
 UP BND       t_shirt    4.000000000000e+00
 MI BND       x(a_b,2)
 UP BND       x(a_b,2)  -1.000000000000e+00
ENDATA
