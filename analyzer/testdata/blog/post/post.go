package post

import "blog/web/html"

type Post struct{ Title string }

func New(title string) Post { return Post{html.Heading(title)} }
