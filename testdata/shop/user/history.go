package user

import "example.com/shop/order"

// A History lists what a customer has bought.
type History struct {
	Orders []order.ID
}
