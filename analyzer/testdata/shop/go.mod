module example.com/shop

go 1.26

require example.org/lib v1.0.0

replace example.org/lib => ../lib
