package main

import "encoding/json"

type Point struct{ X, Y int }

func (p Point) MarshalJSON() ([]byte, error) {
	return json.Marshal(p) // want `infinite-recursion`
}

func main() {
	text, err := json.Marshal(Point{1, 2})
	if err != nil {
		panic(err)
	}
	print(string(text))
}
