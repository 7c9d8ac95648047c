package web // want package:"chains"

import (
	_ "example.com/shop/store"
	_ "example.com/shop/store/secret" // want `^imports .*/secret, but only store may import .* \(protect, .unknot.yaml:13\)$`
)
