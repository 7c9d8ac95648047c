module github.com/unknot-dev/unknot/bench

go 1.26.0

require (
	github.com/unknot-dev/unknot v0.0.0
	golang.org/x/sys v0.50.0
	golang.org/x/tools v0.53.0
	gonum.org/v1/gonum v0.17.0
)

require (
	github.com/aymanbagabas/go-udiff v0.4.2 // indirect
	golang.org/x/mod v0.43.0 // indirect
	golang.org/x/sync v0.25.0 // indirect
)

replace github.com/unknot-dev/unknot => ../
