//go:build unix

package main

import (
	"bytes"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
)

// A stand-in for the go command reports its process id through a pipe, and hangs.
func TestInterruptLeavesNoChildAndNoFile(t *testing.T) {
	realGo, err := exec.LookPath("go")
	if err != nil {
		t.Fatal(err)
	}
	for _, hangAt := range []string{"env", "list"} {
		bin, out := t.TempDir(), t.TempDir()
		started := filepath.Join(bin, "started")
		script := "#!/bin/sh\ncase \"$1 $*\" in " + hangAt + "*json*) echo $$ >'" + started + "'; exec sleep 60;; esac\nexec '" + realGo + "' \"$@\"\n"
		if err := errors.Join(syscall.Mkfifo(started, 0o600), os.WriteFile(filepath.Join(bin, "go"), []byte(script), 0o700)); err != nil {
			t.Fatal(err)
		}
		var stderr bytes.Buffer
		cmd := exec.Command("unknot", "layers", "std", "--output", filepath.Join(out, "layers.txt"))
		cmd.Dir, cmd.Stderr = out, &stderr
		cmd.Env = append(cmd.Environ(), "PATH="+bin+":"+os.Getenv("PATH"))
		if err := cmd.Start(); err != nil {
			t.Fatal(err)
		}
		line, _ := os.ReadFile(started)
		child, err := strconv.Atoi(strings.TrimSpace(string(line)))
		if err := errors.Join(err, cmd.Process.Signal(os.Interrupt)); err != nil {
			t.Fatal(err)
		}
		_ = cmd.Wait()
		if status := cmd.ProcessState.ExitCode(); status != 2 || stderr.String() != "unknot: interrupted\n" {
			t.Errorf("in go %s: exit status %d, standard error %q", hangAt, status, &stderr)
		}
		if err := syscall.Kill(child, 0); !errors.Is(err, syscall.ESRCH) {
			t.Errorf("go %s is still running: %v", hangAt, err)
		}
		if left, _ := os.ReadDir(out); len(left) > 0 {
			t.Errorf("in go %s: left %v", hangAt, left)
		}
	}
}

func TestClosedPipeEndsQuietly(t *testing.T) {
	reader, writer, err := os.Pipe()
	if err := errors.Join(err, reader.Close()); err != nil {
		t.Fatal(err)
	}
	var stderr bytes.Buffer
	cmd := exec.Command("unknot", "layers", "--graph", "-")
	cmd.Stdin, cmd.Stdout, cmd.Stderr = strings.NewReader("a b\n"), writer, &stderr
	if err := cmd.Run(); err == nil || stderr.Len() > 0 {
		t.Errorf("got %v and %q, want a failure without a word", err, &stderr)
	}
}

func TestPipeWithAGoFilesNameDoesNotHang(t *testing.T) {
	dir := t.TempDir()
	if err := errors.Join(os.WriteFile(filepath.Join(dir, "go.mod"), []byte("module m\n"), 0o600), syscall.Mkfifo(filepath.Join(dir, "x.go"), 0o600)); err != nil {
		t.Fatal(err)
	}
	out, err := exec.Command("unknot", "check", "--fast", "-C", dir).CombinedOutput()
	if err == nil || !strings.Contains(string(out), "x.go: not a regular file") {
		t.Errorf("got %v and %q", err, out)
	}
}
