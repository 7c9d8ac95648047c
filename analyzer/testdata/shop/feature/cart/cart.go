package cart

import _ "example.com/shop/feature/pay" // want `cart and pay must be independent`
