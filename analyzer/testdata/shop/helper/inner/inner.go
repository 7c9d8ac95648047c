package inner // want package:`chains\(1\)`

import (
	_ "example.com/shop/helper/leaf"
	_ "example.com/shop/web/view"
)
