// Package user keeps accounts.
package user

import "example.com/shop/money"

// An Account belongs to one customer.
type Account struct {
	Name    string
	Balance money.Cents
}

var accounts = map[string]*Account{}

// Lookup returns the account of a customer, or nil.
func Lookup(name string) *Account { return accounts[name] }
