# Findings that "unknot check" lets pass, as recorded by "unknot baseline".
# "unknot baseline --prune" drops those that are fixed, and adds nothing.
version: 1

findings:
  - {rule: protect, from: example.com/shop/web/legacy, to: example.com/shop/store/secret}
