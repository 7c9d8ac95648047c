package atomicfile

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
)

// IsStream reports whether a name leads to a device, a pipe, or a file that this
// process was given open, as with /dev/stdout or /dev/fd/3. Such a file may be a
// log that holds more than this process writes.
func IsStream(name string) bool {
	info, err := os.Stat(name)
	if err != nil {
		return false
	}
	return !info.Mode().IsRegular() || standardStream(info) != nil || isDescriptor(name)
}

// standardStream returns standard output or error, if it goes to the given file.
func standardStream(file fs.FileInfo) *os.File {
	for _, stream := range []*os.File{os.Stdout, os.Stderr} {
		if info, err := stream.Stat(); err == nil && os.SameFile(info, file) {
			return stream
		}
	}
	return nil
}

// isDescriptor reports whether name is in the folder of this process's open files.
func isDescriptor(name string) bool {
	dir, err := os.Stat(filepath.Dir(name))
	descriptors, descriptorsErr := os.Stat("/dev/fd")
	return err == nil && descriptorsErr == nil && os.SameFile(dir, descriptors)
}

func addToStream(name string, data []byte) error {
	info, err := os.Stat(name)
	if err != nil {
		return err
	}
	// Opened anew, it would have an offset of its own, and later output would overwrite this.
	if stream := standardStream(info); stream != nil {
		_, err := stream.Write(data)
		return err
	}
	f, err := os.OpenFile(name, os.O_WRONLY|os.O_APPEND, 0)
	if err != nil {
		return err
	}
	_, err = f.Write(data)
	return errors.Join(err, f.Close())
}
