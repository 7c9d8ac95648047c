package web

import "blog/post"

var front = []post.Post{post.New("Welcome")}
