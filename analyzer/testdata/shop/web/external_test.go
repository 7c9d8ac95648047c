package web_test

import (
	_ "example.com/shop/store/secret" // want `protect`
	_ "example.com/shop/web"
)
