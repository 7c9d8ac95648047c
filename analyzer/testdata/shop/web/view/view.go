package view

import (
	//unknot:ignore protect goes away with the old login
	_ "example.com/shop/store/secret"

	_ "example.com/shop/helper/leaf" //unknot:ignore layers has outlived its cause // want `silences nothing`
)
