package helper // want package:"chains"

import _ "example.com/shop/helper/inner"
