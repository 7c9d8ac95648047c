package domain

import (
	_ "example.com/shop/helper" // want `reaches example.com/shop/web/view, but web is a layer above domain`
	_ "example.org/lib/client"  // want `reaches example.org/lib/socket, .*: The domain opens no connection.$`
)
