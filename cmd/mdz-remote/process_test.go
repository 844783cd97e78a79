//go:build unix

package main

import (
	"bytes"
	"errors"
	"io"
	"net/http"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/creack/pty"

	"github.com/mdz/mdz/internal/testkit"
)

// serveLine has a short file at every path but /missing.
func serveLine(t *testing.T) string {
	packed := pack(t, []byte(rareLine))
	return serve(t, func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path == "/missing" {
			http.NotFound(w, r)
			return
		}
		http.ServeContent(w, r, "", time.Time{}, bytes.NewReader(packed))
	}).URL
}

func TestSecretsInAURLAreNeverShown(t *testing.T) {
	url := serveLine(t)
	secret := func(path string) string {
		return "'" + strings.Replace(url, "//", "//me:secret@", 1) + path + "?key=secret'"
	}
	for command, want := range map[string]string{
		"mdz grep -H zeppelin " + secret("/f"):         url + "/f:" + rareLine,
		"mdz grep --json zeppelin " + secret("/f"):     `"` + url + `/f"`,
		"mdz grep zeppelin " + secret("/missing"):      url + "/missing: the server answers 404 Not Found",
		"mdz grep -f " + secret("/missing") + " -":     url + "/missing: the server answers 404 Not Found",
		"mdz info " + secret("/f"):                     url + "/f: 18 bytes",
		"mdz -dv " + secret("/a%20b.mdz") + "; ls":     "\na b\n",
		"mdz -d " + secret("/..%2Fb.mdz"):              "does not end with a file's name",
		"mdz cat --head " + secret("/f"):               "invalid argument",
		"mdz compress - -o " + secret("/f"):            "nothing is written to a server",
		"mdz archive create " + secret("/f") + " .":    "nothing is written to a server",
		"mdz archive extract f -C " + secret("/f"):     "nothing is written to a server",
		"mdz cat s3://id:secret@bucket/f":              "s3://bucket/f: not a valid",
		"echo zeppelin | mdz grep -f - " + secret("/"): rareLine,
	} {
		if got := newUser(t).run("sh", "-c", "exec 2>&1; "+command).stdout; !strings.Contains(got, want) || strings.Contains(got, "secret") {
			t.Errorf("%s: got %q, want %q", command, got, want)
		}
	}
}

// The file is so large that fetching ahead would show.
func TestAPartOfAFileFetchesLittle(t *testing.T) {
	long(t)
	u := newUser(t)
	write(t, u.dir, "tree/noise", testkit.Noise(1, 12<<20))
	write(t, u.dir, "tree/z", []byte(rareLine))
	u.succeed("mdz", "archive", "create", "-1", "f.mdz", "tree")
	var sent atomic.Int64
	s := serve(t, func(w http.ResponseWriter, r *http.Request) {
		http.FileServer(http.Dir(u.dir)).ServeHTTP(bodyWatcher{w, func(size int) { sent.Add(int64(size)) }}, r)
	})
	for _, job := range []string{"mdz archive cat @ tree/z", "mdz archive list @", "mdz cat --tail 1 @", "mdz info @", "mdz -l @"} {
		sent.Store(0)
		if got := u.do(job, s.URL+"/f.mdz"); got.status != 0 || sent.Load() > 4<<20 {
			t.Errorf("%s fetched %d bytes: %s", job, sent.Load(), got.stderr)
		}
	}
}

func TestAnEndThatCouldBeACutIsWarnedOf(t *testing.T) {
	s := serve(t, func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Transfer-Encoding", r.URL.Path[1:])
		_, _ = io.WriteString(w, rareLine) // The client reports any failure.
	})
	for coding, warns := range map[string]bool{"identity": true, "chunked": false} {
		got := newUser(t).run("mdz", "grep", "zeppelin", s.URL+"/"+coding)
		if got.status != 0 || got.stdout != rareLine || strings.Contains(got.stderr, "text may be missing") != warns {
			t.Errorf("%s: %+v", coding, got)
		}
	}
}

func TestTheOutputOfAURLFollowsTheUmask(t *testing.T) {
	u := newUser(t)
	u.succeed("sh", "-c", "umask 027; mdz -d "+serveLine(t)+"/f.mdz")
	info, err := os.Stat(filepath.Join(u.dir, "f"))
	check(t, err)
	if info.Mode() != 0o640 {
		t.Errorf("the mode is %v", info.Mode())
	}
}

func TestOnlyAnInputThatIsAURLNeedsTheOtherProgram(t *testing.T) {
	url := serveLine(t) + "/f"
	u := newUser(t, "PATH=")
	program, err := exec.LookPath("mdz")
	check(t, err)
	testkit.Same(t, "found beside mdz", []byte(u.succeed(program, "cat", url)), []byte(rareLine))

	alone := filepath.Join(u.dir, "mdz")
	check(t, os.Link(program, alone))
	u.fail(1, "go install", alone, "cat", url)
	u.fail(2, "go install", alone, "grep", "-e", "a", url)
	write(t, u.dir, "links", []byte(url+"\n"))
	u.succeed(alone, "grep", url, "links")

	write(t, u.dir, url, pack(t, []byte("local\n")))
	testkit.Same(t, "a local path", []byte(u.succeed(alone, "cat", url)), []byte("local\n"))
	got := u.succeed(program, "cat", url, url+"2")
	testkit.Same(t, "a local path beside a URL", []byte(got), []byte("local\n"+rareLine))
}

// serveStalling never sends the middle of the archive, and says when it is waited for.
func serveStalling(t *testing.T) (url string, stalled <-chan bool) {
	u := newUser(t)
	write(t, u.dir, "noise", testkit.Noise(1, 3<<20))
	archive := []byte(u.succeed("mdz", "archive", "create", "-1", "-", "noise"))
	waiting := make(chan bool, 100)
	s := serve(t, func(w http.ResponseWriter, r *http.Request) {
		content := bytes.NewReader(archive)
		http.ServeContent(bodyWatcher{w, func(size int) {
			if end := len(archive) - content.Len(); end-size <= 2<<20 && end > 2<<20 {
				waiting <- true
				<-r.Context().Done()
			}
		}}, r, "", time.Time{}, content)
	})
	return s.URL + "/noise.tar.mdz", waiting
}

func TestASignalStopsATransferAndLeavesNoFile(t *testing.T) {
	stop := syscall.SIGINT
	if signal.Ignored(stop) {
		stop = syscall.SIGTERM
	}
	for _, command := range []string{"mdz decompress ", "mdz archive extract "} {
		url, stalled := serveStalling(t)
		u := newUser(t, "MDZ_TIMEOUT=1h")
		process := u.command(strings.Fields(command + url)...)
		check(t, process.Start())
		<-stalled
		check(t, process.Process.Signal(stop))
		if err := process.Wait(); err == nil || !strings.Contains(err.Error(), stop.String()) {
			t.Errorf("%s: got %v, want death by %v", command, err, stop)
		}
		if left, err := os.ReadDir(u.dir); err != nil || len(left) > 0 {
			t.Errorf("%s left %v, %v", command, left, err)
		}
	}
}

func TestAStalledTransferShowsABarAndThenTimesOut(t *testing.T) {
	long(t)
	url, _ := serveStalling(t)
	for _, command := range []string{"mdz test ", "mdz grep -c zeppelin ", "mdz archive extract "} {
		t.Run(command, func(t *testing.T) {
			t.Parallel()
			process := newUser(t, "MDZ_TIMEOUT=1s").command(strings.Fields(command + url)...)
			terminal, err := pty.Start(process)
			check(t, err)
			screen, _ := io.ReadAll(terminal) // It ends with an error when the other side closes.
			failed := errors.As(process.Wait(), new(*exec.ExitError))
			check(t, terminal.Close())
			if !failed || !bytes.Contains(screen, []byte("\rnoise.tar.mdz ")) || !bytes.Contains(screen, []byte("mdz: "+url+": timed out")) {
				t.Errorf("got %q", screen)
			}
		})
	}
}
