package git

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"strings"
	"sync"
)

var (
	errMissing = errors.New("git does not have the object")
	errClosed  = errors.New("the repository is closed")
)

// An object is a commit, tag, tree or blob.
type object struct {
	hash, kind string
	data       []byte
}

// An objectReader reads objects through one `git cat-file --batch`, which it
// starts when it is first asked.
type objectReader struct {
	mu        sync.Mutex
	cmd       *exec.Cmd
	requests  io.WriteCloser // nil unless the command is running
	responses *bufio.Reader
	stderr    strings.Builder
	err       error // why nothing more can be read
}

func newObjectReader(cmd *exec.Cmd) *objectReader { return &objectReader{cmd: cmd} }

func (o *objectReader) read(name string) (object, error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.err == nil && o.requests == nil {
		o.err = o.start()
	}
	if o.err != nil {
		return object{}, o.err
	}
	if _, err := fmt.Fprintln(o.requests, name); err != nil {
		return object{}, o.stop(err)
	}
	line, err := o.responses.ReadString('\n')
	switch {
	case err != nil:
		return object{}, o.stop(err)
	case line == name+" missing\n":
		return object{}, errMissing
	case line == name+" ambiguous\n":
		return object{}, errors.New("several objects start with it; give more digits")
	}
	var found object
	var size uint
	if _, err := fmt.Sscanf(line, "%s %s %d", &found.hash, &found.kind, &size); err != nil {
		return object{}, errMissing // as for the commit of a submodule
	}
	data := make([]byte, size+1) // a newline follows
	if _, err := io.ReadFull(o.responses, data); err != nil {
		return object{}, o.stop(err)
	}
	found.data = data[:size]
	return found, nil
}

func (o *objectReader) start() error {
	o.cmd.Stderr = &o.stderr
	requests, err := o.cmd.StdinPipe()
	if err != nil {
		return err
	}
	responses, err := o.cmd.StdoutPipe()
	if err != nil {
		return err
	}
	if err := o.cmd.Start(); err != nil {
		return err
	}
	o.requests = requests
	o.responses = bufio.NewReaderSize(responses, 64<<10)
	return nil
}

// stop ends the command. From then on, reading fails with what git said, or else with cause.
func (o *objectReader) stop(cause error) error {
	if o.requests != nil {
		_ = o.requests.Close()
		_ = o.cmd.Wait() // what it said matters more than its status
		o.requests = nil
	}
	o.err = cause
	if o.stderr.Len() > 0 {
		o.err = errors.New(complaint(o.stderr.String()))
	}
	return o.err
}

func (o *objectReader) close() {
	o.mu.Lock()
	defer o.mu.Unlock()
	_ = o.stop(errClosed)
}
