* ENCODING=ISO-8859-1
NAME          
ROWS
 N  obj1                     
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
    name                       obj1                                         -2.75
    name                       balance                                          1
    name                       roof0                                            2
    RHS                        obj1                                           6.5
    RHS                        cap[2024-01-01]                                  3
    RHS                        roof1                                            2
    ship[2024-01-01,New_York]  obj1                                           -10
    ship[2024-01-01,New_York]  end                                             -1
    at_08:00                   obj1                                          6.75
    at_08:00                   max-hours                                       -1
    at_08:00                   bounds                                           1
    at_08:00                   bounds_up                                        1
    at_08:00                   need(a,b)                                       -1
    at_08:00                   need(a,b)_up                                    -1
    at_08:00                   1st                                             -1
    free                       obj1                                         -6.25
    free                       balance                                         -2
    free                       roof4                                            2
    bounds                     obj1                                            10
    bounds                     bounds                                           3
    bounds                     bounds_up                                        3
    bounds                     roof5                                            2
    end                        obj1                                         -8.25
    E1                         obj1                                            -2
    E1                         bounds                                          -1
    E1                         bounds_up                                       -1
    E1                         1st                                              1
    a/b                        obj1                                           2.5
    a/b                        max-hours                                        3
    a/b                        RANGES                                           3
    a/b                        e2                                               1
    a/b                        floor8                                           2
    a/b                        roof8                                            2
    2nd                        obj1                                         -1.25
    2nd                        max-hours                                        1
    2nd                        cap[2024-01-01]                                  1
    2nd                        bounds                                        -2.5
    2nd                        bounds_up                                     -2.5
    2nd                        floor9                                           2
    2nd                        roof9                                            2
    t-shirt                    obj1                                          -6.5
    t-shirt                    end                                           -2.5
    t-shirt                    e2                                               3
    t-shirt                    need(a,b)                                     -2.5
    t-shirt                    need(a,b)_up                                  -2.5
    t-shirt                    floor10                                          2
    st                         obj1                                          6.25
    st                         1st                                              1
    st                         floor11                                          2
    inflow                     obj1                                          4.25
    inflow                     RANGES                                          -1
    inflow                     1st                                           -2.5
    inflow                     floor12                                          2
    x(a-b,2)                   obj1                                             5
    x(a-b,2)                   need(a,b)                                        1
    x(a-b,2)                   need(a,b)_up                                     1
    x(a-b,2)                   floor13                                          2
    größe                    obj1                                          9.75
    größe                    cap[2024-01-01]                                  1
    größe                    e2                                            -2.5
    make[t-shirt]              obj1                                          -2.5
    make[t-shirt]              end                                             -1
    make[t-shirt]              RANGES                                           1
    make[t-shirt]              e2                                               1
    make[t-shirt]              need(a,b)                                       -1
    make[t-shirt]              need(a,b)_up                                    -1
    bin                        obj1                                          6.25
    bin                        end                                           -2.5
    max                        obj1                                         -2.75
    max                        max-hours                                        3
    max                        cap[2024-01-01]                                  3
    max                        RANGES                                          -1
RHS
    rhs                        max-hours                                    13.25
    rhs                        cap[2024-01-01]                              -0.75
    rhs                        bounds                                       -0.25
    rhs                        bounds_up                                      9.5
    rhs                        end                                            6.5
    rhs                        RANGES                                        4.25
    rhs                        e2                                           -1.75
    rhs                        need(a,b)                                    -2.25
    rhs                        need(a,b)_up                                   7.5
    rhs                        1st                                             12
    rhs                        balance                                         -2
    rhs                        roof0                                           19
    rhs                        roof1                                           19
    rhs                        roof4                                           19
    rhs                        roof5                                           19
    rhs                        floor8                                         -19
    rhs                        roof8                                           19
    rhs                        floor9                                         -19
    rhs                        roof9                                           19
    rhs                        floor10                                        -19
    rhs                        floor11                                        -19
    rhs                        floor12                                        -19
    rhs                        floor13                                        -19
BOUNDS
 UP bnd                        ship[2024-01-01,New_York]                        4
 UP bnd                        at_08:00                                         4
 LO bnd                        free                                             1
 LO bnd                        bounds                                           1
 LO bnd                        end                                             -3
 UP bnd                        end                                              5
 LO bnd                        E1                                              -3
 UP bnd                        E1                                               5
 FR bnd                        a/b                      
 FR bnd                        2nd                      
 MI bnd                        t-shirt                  
 UP bnd                        t-shirt                                          4
 MI bnd                        st                       
 UP bnd                        st                                               4
 MI bnd                        inflow                   
 UP bnd                        inflow                                          -1
 MI bnd                        x(a-b,2)                 
 UP bnd                        x(a-b,2)                                        -1
 LO bnd                        größe                                         -6
 UP bnd                        größe                                         -2
 LO bnd                        make[t-shirt]                                   -6
 UP bnd                        make[t-shirt]                                   -2
 FX bnd                        bin                                              2
 FX bnd                        max                                              2
ENDATA
