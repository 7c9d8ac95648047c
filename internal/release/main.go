// Release builds unknot's archives for Linux, macOS and Windows, and a file of
// their checksums. Run it from the top of the repository:
//
//	go run ./internal/release [-o DIR] VERSION
//
// The same source, version and toolchain give the same bytes.
package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"errors"
	"flag"
	"fmt"
	"io/fs"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"time"

	"golang.org/x/mod/semver"

	"github.com/unknot-dev/unknot/internal/atomicfile"
)

// A member is one file of an archive.
type member struct {
	name string
	mode fs.FileMode
	data []byte
}

// stamp is the time of every member: the earliest that a zip file can hold.
var stamp = time.Date(1980, time.January, 1, 0, 0, 0, 0, time.UTC)

func main() {
	log.SetFlags(0)
	log.SetPrefix("release: ")
	dir := flag.String("o", "dist", "the `directory` for the archives")
	flag.Parse()
	if flag.NArg() != 1 || !semver.IsValid(flag.Arg(0)) {
		log.Fatal("usage: go run ./internal/release [-o DIR] vX.Y.Z")
	}
	if err := release(*dir, flag.Arg(0)); err != nil {
		log.Fatal(err)
	}
}

func release(dir, version string) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	var sums []byte
	for _, goos := range []string{"linux", "darwin", "windows"} {
		for _, goarch := range []string{"amd64", "arm64"} {
			members, err := contents(version, goos, goarch)
			if err != nil {
				return err
			}
			pack, suffix := packTar, "tar.gz"
			if goos == "windows" {
				pack, suffix = packZip, "zip"
			}
			archive, err := pack(members)
			if err != nil {
				return err
			}
			name := fmt.Sprintf("unknot_%s_%s_%s.%s", version, goos, goarch, suffix)
			if err := atomicfile.Create(filepath.Join(dir, name), archive); err != nil {
				return err
			}
			fmt.Println(filepath.Join(dir, name))
			sums = fmt.Appendf(sums, "%x  %s\n", sha256.Sum256(archive), name)
		}
	}
	return atomicfile.Create(filepath.Join(dir, "unknot_"+version+"_checksums.txt"), sums)
}

// contents builds the program for one platform, and returns it with its papers.
func contents(version, goos, goarch string) ([]member, error) {
	scratch, err := os.MkdirTemp("", "unknot-release-")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	program := filepath.Join(scratch, "unknot")
	if goos == "windows" {
		program += ".exe"
	}
	build := exec.Command("go", "build", "-trimpath", "-buildvcs=false", "-o", program,
		"-ldflags=-s -w -X github.com/unknot-dev/unknot/internal/driver/cli.releaseVersion="+version, ".")
	build.Env = append(os.Environ(), "CGO_ENABLED=0", "GOOS="+goos, "GOARCH="+goarch)
	build.Stderr = os.Stderr
	if err := build.Run(); err != nil {
		return nil, fmt.Errorf("building for %s/%s: %w", goos, goarch, err)
	}
	var members []member
	for _, file := range []string{program, "LICENSE", "README.md"} {
		data, err := os.ReadFile(file)
		if err != nil {
			return nil, err
		}
		members = append(members, member{filepath.Base(file), 0o644, data})
	}
	members[0].mode = 0o755
	return members, nil
}

func packTar(members []member) ([]byte, error) {
	var archive bytes.Buffer
	compressed := gzip.NewWriter(&archive)
	w := tar.NewWriter(compressed)
	for _, m := range members {
		if err := w.WriteHeader(&tar.Header{Name: m.name, Mode: int64(m.mode), Size: int64(len(m.data)), ModTime: stamp}); err != nil {
			return nil, err
		}
		if _, err := w.Write(m.data); err != nil {
			return nil, err
		}
	}
	err := errors.Join(w.Close(), compressed.Close())
	return archive.Bytes(), err
}

func packZip(members []member) ([]byte, error) {
	var archive bytes.Buffer
	w := zip.NewWriter(&archive)
	for _, m := range members {
		header := &zip.FileHeader{Name: m.name, Method: zip.Deflate, Modified: stamp}
		header.SetMode(m.mode)
		file, err := w.CreateHeader(header)
		if err != nil {
			return nil, err
		}
		if _, err := file.Write(m.data); err != nil {
			return nil, err
		}
	}
	err := w.Close()
	return archive.Bytes(), err
}
