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
    at_08:00                   obj1                                          4.75
    at_08:00                   e2                                              -1
    at_08:00                   balance                                          1
    at_08:00                   roof0                                            2
    MARK0000  'MARKER'                 'INTORG'
    x(a-b,2)                   obj1                                         -6.25
    x(a-b,2)                   need(a,b)                                        3
    x(a-b,2)                   need(a,b)_up                                     3
    x(a-b,2)                   roof1                                            2
    MARK0001  'MARKER'                 'INTEND'
    free                       obj1                                          -1.5
    free                       end                                             -1
    MARK0002  'MARKER'                 'INTORG'
    ship[2024-01-01,New_York]  obj1                                         -9.75
    ship[2024-01-01,New_York]  bounds                                           1
    ship[2024-01-01,New_York]  bounds_up                                        1
    MARK0003  'MARKER'                 'INTEND'
    bounds                     obj1                                         -7.25
    bounds                     balance                                         -2
    bounds                     roof4                                            2
    MARK0004  'MARKER'                 'INTORG'
    name                       obj1                                            -8
    name                       cap[2024-01-01]                               -2.5
    name                       bounds                                        -2.5
    name                       bounds_up                                     -2.5
    name                       end                                           -2.5
    name                       roof5                                            2
    MARK0005  'MARKER'                 'INTEND'
    RHS                        obj1                                          -9.5
    RHS                        need(a,b)                                        1
    RHS                        need(a,b)_up                                     1
    MARK0006  'MARKER'                 'INTORG'
    max                        obj1                                         -8.25
    max                        RANGES                                           3
    max                        need(a,b)                                       -1
    max                        need(a,b)_up                                    -1
    MARK0007  'MARKER'                 'INTEND'
    end                        obj1                                            10
    end                        cap[2024-01-01]                                  3
    end                        RANGES                                           1
    end                        e2                                               3
    end                        floor8                                           2
    end                        roof8                                            2
    MARK0008  'MARKER'                 'INTORG'
    t-shirt                    obj1                                         -6.75
    t-shirt                    max-hours                                     -2.5
    t-shirt                    end                                              3
    t-shirt                    floor9                                           2
    t-shirt                    roof9                                            2
    MARK0009  'MARKER'                 'INTEND'
    E1                         obj1                                         -4.75
    E1                         floor10                                          2
    MARK0010  'MARKER'                 'INTORG'
    inflow                     obj1                                          5.75
    inflow                     cap[2024-01-01]                                  1
    inflow                     floor11                                          2
    MARK0011  'MARKER'                 'INTEND'
    make[t-shirt]              obj1                                         -7.75
    make[t-shirt]              max-hours                                       -1
    make[t-shirt]              bounds                                           1
    make[t-shirt]              bounds_up                                        1
    make[t-shirt]              end                                             -1
    make[t-shirt]              RANGES                                           1
    make[t-shirt]              e2                                               3
    make[t-shirt]              floor12                                          2
    MARK0012  'MARKER'                 'INTORG'
    bin                        obj1                                            -4
    bin                        cap[2024-01-01]                                  1
    bin                        need(a,b)                                        3
    bin                        need(a,b)_up                                     3
    bin                        1st                                              1
    bin                        floor13                                          2
    MARK0013  'MARKER'                 'INTEND'
    a/b                        obj1                                             3
    MARK0014  'MARKER'                 'INTORG'
    größe                    obj1                                          9.25
    größe                    max-hours                                        1
    größe                    e2                                               3
    größe                    1st                                              1
    MARK0015  'MARKER'                 'INTEND'
    2nd                        obj1                                          9.25
    2nd                        bounds                                        -2.5
    2nd                        bounds_up                                     -2.5
    2nd                        1st                                              1
    MARK0016  'MARKER'                 'INTORG'
    st                         obj1                                            -6
    st                         max-hours                                        1
    st                         RANGES                                           1
    st                         1st                                           -2.5
    MARK0017  'MARKER'                 'INTEND'
RHS
    rhs                        max-hours                                     6.25
    rhs                        cap[2024-01-01]                              -8.25
    rhs                        bounds                                      -11.75
    rhs                        bounds_up                                       -2
    rhs                        end                                              8
    rhs                        RANGES                                        6.25
    rhs                        e2                                          -13.75
    rhs                        need(a,b)                                    -6.25
    rhs                        need(a,b)_up                                   3.5
    rhs                        1st                                            8.5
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
 LI bnd                        x(a-b,2)                   0
 UP bnd                        free                                             4
 UP bnd                        ship[2024-01-01,New_York]                        4
 LO bnd                        bounds                                           1
 LO bnd                        name                                             1
 LO bnd                        RHS                                             -3
 UP bnd                        RHS                                              5
 LO bnd                        max                                             -3
 UP bnd                        max                                              5
 FR bnd                        end                      
 FR bnd                        t-shirt                  
 MI bnd                        E1                       
 UP bnd                        E1                                               4
 MI bnd                        inflow                   
 UP bnd                        inflow                                           4
 MI bnd                        make[t-shirt]            
 UP bnd                        make[t-shirt]                                   -1
 MI bnd                        bin                      
 UP bnd                        bin                                             -1
 LO bnd                        a/b                                             -6
 UP bnd                        a/b                                             -2
 LO bnd                        größe                                         -6
 UP bnd                        größe                                         -2
 FX bnd                        2nd                                              2
 BV bnd                        st                       
ENDATA
