package outfile

import (
	"errors"
	"io/fs"
	"os"
	"syscall"
	"testing"

	"golang.org/x/sys/unix"
)

func modeOf(t *testing.T, name string) fs.FileMode {
	t.Helper()
	info, err := os.Stat(name)
	check(t, err)
	return info.Mode()
}

func TestAReplacementIsNeverMoreReadable(t *testing.T) {
	defer syscall.Umask(syscall.Umask(0o022))
	withEachDraft(t, func(t *testing.T) {
		source := put(t, "in", "text")
		for _, options := range []Options{{Overwrite: true}, {Overwrite: true, Source: source}} {
			for old, want := range map[fs.FileMode]fs.FileMode{0o600: 0o600, 0o640: 0o640, 0o604: 0o604, 0o622: 0o600, 0o777: 0o644} {
				put(t, "out", "old")
				check(t, os.Chmod("out", old))
				f := start(t, "out", "new", options)
				during := modeOf(t, f.draft.path)
				check(t, f.Commit())
				if got := modeOf(t, "out"); got != want || during&^want != 0 {
					t.Errorf("%v became %v, and then %v", old, during, got)
				}
			}
		}
	})
}

func TestAReplacementKeepsItsGroupOrLosesItsRights(t *testing.T) {
	if os.Geteuid() != 0 {
		t.Skip("needs to give files away")
	}
	defer syscall.Umask(syscall.Umask(0o022))
	t.Chdir(t.TempDir())
	const stranger = 54321
	for _, c := range []struct {
		user   int
		source fs.FileInfo
		mode   fs.FileMode
		group  uint32
	}{{0, nil, 0o640, stranger}, {stranger, nil, 0o600, 0}, {0, put(t, "in", "text"), 0o600, 0}} {
		put(t, "out", "old")
		check(t, errors.Join(os.Chown("out", c.user, stranger), os.Chmod("out", 0o640)))
		check(t, start(t, "out", "new", Options{Overwrite: true, Source: c.source}).Commit())
		var got unix.Stat_t
		check(t, unix.Stat("out", &got))
		if modeOf(t, "out") != c.mode || got.Gid != c.group {
			t.Errorf("%+v: got %v in group %d", c, modeOf(t, "out"), got.Gid)
		}
	}
}

func TestAListOfRightsDoesNotOpenAReplacementToItsGroup(t *testing.T) {
	t.Chdir(t.TempDir())
	put(t, "out", "old")
	// The owner may read and write, and user 7 may read. The mask makes the mode 640, though the group may do nothing.
	const list = "\x02\x00\x00\x00" + "\x01\x00\x06\x00\xff\xff\xff\xff" + "\x02\x00\x04\x00\x07\x00\x00\x00" +
		"\x04\x00\x00\x00\xff\xff\xff\xff" + "\x10\x00\x04\x00\xff\xff\xff\xff" + "\x20\x00\x00\x00\xff\xff\xff\xff"
	if err := unix.Setxattr("out", "system.posix_acl_access", []byte(list), 0); err != nil {
		t.Skip(err)
	}
	check(t, start(t, "out", "new", Options{Overwrite: true}).Commit())
	if got := modeOf(t, "out"); got != 0o600 {
		t.Errorf("got %v", got)
	}
}
