// Package order takes orders.
package order

import (
	"example.com/shop/billing"
	"example.com/shop/money"
)

// An ID names an order.
type ID int

// An Order is a purchase that has been paid for.
type Order struct {
	ID      ID
	Invoice billing.Invoice
}

// Place charges a customer for a new order.
func Place(customer string, price money.Cents) Order {
	return Order{Invoice: billing.Charge(customer, price)}
}

// Cancel pays the money back.
func (o Order) Cancel() { billing.Refund(o.Invoice) }
