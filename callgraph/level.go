package callgraph

// A Level says what the nodes and edges of a graph stand for.
type Level string

// The levels, each with its node and its edge.
const (
	LevelPackage Level = "package" // an import path; an import
	LevelModule  Level = "module"  // a module path; an import across modules
	LevelDir     Level = "dir"     // a directory with all below it; an import between siblings
	LevelGroup   Level = "group"   // a named set of packages; an import
	LevelFile    Level = "file"    // a file; use of a declaration in another file of the package
	LevelType    Level = "type"    // a named type; a mention in the type's definition
	LevelDecl    Level = "decl"    // declarations that must stay together; a use of a name, field or method
	LevelFunc    Level = "func"    // a function, named as go/ssa prints it; a call
)

// Levels returns every level.
func Levels() []Level {
	return []Level{LevelPackage, LevelModule, LevelDir, LevelGroup, LevelFile, LevelType, LevelDecl, LevelFunc}
}

// NeedsTypes reports whether a graph at this level needs the code to be type-checked.
func (l Level) NeedsTypes() bool {
	return l == LevelFile || l == LevelType || l == LevelDecl || l == LevelFunc
}
