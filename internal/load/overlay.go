package load

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/unknot-dev/unknot/internal/source"
)

// An overlay is the content of the file that the go command's -overlay names.
// It maps a file to the one that stands in for it, or to "" if it is deleted.
type overlay struct{ Replace map[string]string }

// Overlaid returns files with the overlay of the variable GOFLAGS laid over it, for
// a caller that cannot afford to ask the go command. Paths start from dir.
// standsFor maps each stand-in to the file that it replaces.
func Overlaid(files *source.Snapshot, dir string) (_ *source.Snapshot, standsFor map[string]string, _ error) {
	if file, _ := (Env{GOFLAGS: os.Getenv("GOFLAGS")}).flag("overlay"); file != "" {
		return withOverlay(files, dir, file)
	}
	return files, nil, nil
}

// withOverlay lays an overlay file, whose paths start from dir, over the disk.
// The edits that the snapshot already has stay on top.
func withOverlay(files *source.Snapshot, dir, file string) (_ *source.Snapshot, standsFor map[string]string, _ error) {
	var o overlay
	data, err := files.ReadFile(Absolute(dir, file))
	if err == nil {
		err = json.Unmarshal(data, &o)
	}
	if err != nil {
		return nil, nil, fmt.Errorf("GOFLAGS has -overlay=%s: %s", file, problemOf(file, err).Cause)
	}
	standsFor = map[string]string{}
	edits := map[string]source.Content{}
	for name, standIn := range o.Replace {
		name = Absolute(dir, name)
		if _, isEdited := files.Edits()[name]; isEdited {
			continue
		}
		edits[name] = nil
		if standIn != "" {
			standsFor[Absolute(dir, standIn)] = name
			edits[name] = func() ([]byte, error) { return files.ReadFile(Absolute(dir, standIn)) }
		}
	}
	return files.With(edits), standsFor, nil
}

// writeOverlay writes a snapshot's edits into an empty folder, and returns the
// file to name in -overlay. Data, which may be large or have to be fetched, is
// shown as an empty file: to list packages, it only has to be there.
func writeOverlay(files *source.Snapshot, folder string) (string, error) {
	o := overlay{Replace: map[string]string{}}
	empty := filepath.Join(folder, "empty")
	if err := os.WriteFile(empty, nil, 0o600); err != nil {
		return "", err
	}
	for name, content := range files.Edits() {
		if content == nil {
			o.Replace[name] = ""
			continue
		}
		o.Replace[name] = empty
		if !isReadByGo(name) {
			continue
		}
		data, err := files.ReadFile(name)
		if err != nil {
			return "", err
		}
		o.Replace[name] = filepath.Join(folder, strconv.Itoa(len(o.Replace))+filepath.Ext(name))
		if err := os.WriteFile(o.Replace[name], data, 0o600); err != nil {
			return "", err
		}
	}
	data, err := json.Marshal(o)
	if err != nil {
		return "", err
	}
	file := filepath.Join(folder, "overlay.json")
	return file, os.WriteFile(file, data, 0o600)
}

func isReadByGo(name string) bool {
	return IsNativeSource(name) || filepath.Base(name) == "modules.txt" ||
		slices.Contains([]string{".go", ".mod", ".sum", ".work"}, filepath.Ext(name))
}
