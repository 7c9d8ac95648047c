module blog

go 1.26
