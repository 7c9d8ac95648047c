// Package libraries holds what infinite-recursion knows of libraries against
// the libraries themselves. It is a module of its own so that they stay out of
// the product's go.mod.
package libraries

// These imports keep in go.mod what the cases need.
import (
	_ "github.com/BurntSushi/toml"      // burnt
	_ "github.com/ghodss/yaml"          // ghodss
	_ "github.com/goccy/go-json"        // gojson
	_ "github.com/goccy/go-yaml"        // goyaml
	_ "github.com/json-iterator/go"     // jsoniter
	_ "github.com/pelletier/go-toml"    // toml1
	_ "github.com/pelletier/go-toml/v2" // toml2
	_ "go.yaml.in/yaml/v2"              // newyaml2
	_ "go.yaml.in/yaml/v3"              // newyaml3
	_ "go.yaml.in/yaml/v4"              // yaml4
	_ "gopkg.in/yaml.v2"                // yaml2
	_ "gopkg.in/yaml.v3"                // yaml3
	_ "sigs.k8s.io/yaml"                // k8syaml
)
