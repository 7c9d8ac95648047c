package generated

import _ "example.com/shop/store/secret"

func Loop() { Loop() }
