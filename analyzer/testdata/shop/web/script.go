//go:build ignore

package main

import _ "example.com/shop/store/secret"
