// Package billing moves money.
package billing

import (
	"example.com/shop/money"
	"example.com/shop/user"
)

// An Invoice records one charge.
type Invoice struct {
	Payer  *user.Account
	Amount money.Cents
}

// Charge takes an amount from a customer's account.
func Charge(customer string, amount money.Cents) Invoice {
	payer := user.Lookup(customer)
	payer.Balance -= amount
	return Invoice{payer, amount}
}

// Refund undoes a charge.
func Refund(i Invoice) { i.Payer.Balance += i.Amount }
