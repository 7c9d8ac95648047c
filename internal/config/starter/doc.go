// Package starter proposes a first config for a project: a group for each of its
// main parts, and the layers that those groups form. The project passes it today.
//
// # Terms
//
// A part is a folder that becomes a group. To open a folder is to make a part of
// each folder in it. A family is sibling folders of one kind that do not depend on
// each other; it is one part, written as a pattern, so that it takes in a new
// sibling. A role is what a folder's name says of its place.
//
// # Method
//
// Take these packages, where an arrow is an import:
//
//	cmd/shop                -> internal/feature/cart, internal/feature/search
//	internal/feature/cart   -> internal/domain, internal/logger
//	internal/feature/search -> internal/domain
//	internal/logger         -> internal/config
//
// The root is open, and internal is opened because it only holds parts. In
// feature, cart and search form a family. The imports alone would leave domain
// and config at the bottom, with logger above them. But config and logger have
// the role of support, and no import stands in the way, so domain goes above both:
//
//	cmd, feature, domain, logger, config
//
// Where parts depend on each other, the imports of the cheapest cut become exceptions.
//
// # Files
//
//	starter.go  the steps, in order
//	folders.go  the tree of folders, and the names of parts
//	roles.go    what names say
//	divide.go   which folders to open
//	family.go   families, and the rules for them
//	split.go    taking out of a part the folder that tangles it
//	layers.go   the cut, and the layers rule
//	arrange.go  the order of the layers
package starter
