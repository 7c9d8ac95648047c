package web

import _ "example.com/shop/store/secret" // want `protect`
