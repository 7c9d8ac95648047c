// Shop is an example that does not compile: three of its packages import each other.
package main

import "example.com/shop/order"

func main() { order.Place("customer", 499) }
