//go:build unix

package main

import (
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

// freeAddress returns a port on the loopback interface, for a server that cannot tell which one it was given.
func freeAddress(t *testing.T) string {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	check(t, err)
	check(t, listener.Close())
	return listener.Addr().String()
}

// start runs a program until the test ends. The channel is closed if it ends sooner.
func (u user) start(args ...string) <-chan struct{} {
	var messages strings.Builder
	command := u.command(args...)
	command.Stdout, command.Stderr = &messages, &messages
	command.Cancel = func() error { return command.Process.Signal(syscall.SIGTERM) }
	command.WaitDelay = 5 * time.Second
	check(u.T, command.Start())
	ended := make(chan struct{})
	go func() {
		_ = command.Wait() // It ends by a signal.
		close(ended)
	}()
	u.Cleanup(func() {
		if <-ended; u.Failed() {
			u.Logf("%s said: %.2000s", args[0], messages.String())
		}
	})
	return ended
}

// startServer returns once the program listens at the address.
func (u user) startServer(address string, args ...string) {
	ended := u.start(args...)
	for deadline := time.Now().Add(2 * time.Minute); time.Now().Before(deadline); {
		if connection, err := net.Dial("tcp", address); err == nil {
			check(u.T, connection.Close())
			return
		}
		select {
		case <-ended:
			u.Fatalf("%s has ended", args[0])
		case <-time.After(10 * time.Millisecond):
		}
	}
	u.Fatalf("%s does not listen", args[0])
}

// It compresses for whoever allows that, and so must be asked not to.
const nginxSettings = `daemon off;
master_process off;
pid pid;
events {}
http {
	access_log off;
	client_body_temp_path t; proxy_temp_path t; fastcgi_temp_path t; uwsgi_temp_path t; scgi_temp_path t;
	gzip on;
	gzip_types *;
	server {
		listen %s;
		root "%s";
		location /whole/ { max_ranges 0; alias "%[2]s/"; }
		location ~ ^/moved(/.*) { return 302 $1; }
	}
}
`

// startNginx returns the URL of a directory, which is also served without ranges under /whole, and by redirects under /moved.
func startNginx(t *testing.T, dir string) string {
	nginx := needTool(t, "nginx", "/usr/sbin/nginx")
	u := newUser(t)
	address := freeAddress(t)
	write(t, u.dir, "settings", fmt.Appendf(nil, nginxSettings, address, dir))
	u.startServer(address, nginx, "-e", "stderr", "-p", u.dir, "-c", "settings")
	return "http://" + address
}

const secretKey = "a/secret+key"

// startGateway serves each folder of a directory as a bucket. It returns its address.
func startGateway(t *testing.T, dir string) string {
	built, err := filepath.Abs("../../bin/versitygw") // Make puts it there.
	check(t, err)
	gateway := needTool(t, "versitygw", built)
	u := newUser(t)
	address := freeAddress(t)
	u.startServer(address, gateway, "--port", address, "--access", "reader", "--secret", secretKey, "--region", "eu-north-1",
		"--quiet", "--keep-alive", "posix", "--sidecar", u.dir, dir)
	return address
}

// s3Variables leave the region to be found out.
func s3Variables(address string) []string {
	return []string{"AWS_ENDPOINT_URL=http://" + address, "AWS_ACCESS_KEY_ID=reader", "AWS_SECRET_ACCESS_KEY=" + secretKey}
}

func serve(t *testing.T, handle http.HandlerFunc) *httptest.Server {
	s := httptest.NewUnstartedServer(handle)
	s.Config.ErrorLog = log.New(io.Discard, "", 0)
	s.Start()
	t.Cleanup(s.Close)
	return s
}

// A bodyWatcher shows each piece of a body to a function before it is sent.
type bodyWatcher struct {
	http.ResponseWriter
	watch func(size int)
}

func (w bodyWatcher) Write(p []byte) (int, error) {
	w.watch(len(p))
	return w.ResponseWriter.Write(p)
}
