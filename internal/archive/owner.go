package archive

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/user"
	"strconv"
)

// An owner is a user and a group of this system. Nil stands for whoever extracts.
type owner struct{ user, group int }

// ownerOf reads the entry's header, since the table has no owners.
func (x *extractor) ownerOf(e *Entry) (*owner, error) {
	if !x.SameOwner {
		return nil, nil
	}
	s, err := seekEntry(x.tree.Text, e)
	if err != nil {
		return nil, err
	}
	return &owner{
		user:  x.accounts.number(account{name: s.header.Uname}, s.header.Uid),
		group: x.accounts.number(account{name: s.header.Gname, isGroup: true}, s.header.Gid),
	}, nil
}

// take gives a name to the owner, and follows no link at its end.
func (o *owner) take(root *os.Root, name string) error {
	if o == nil {
		return nil
	}
	return o.explain(root.Lchown(name, o.user, o.group))
}

func (o *owner) explain(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return fmt.Errorf("cannot be given to user %d and group %d: %w", o.user, o.group, pathErr.Err)
	}
	return err
}

// An account is the name of a user or of a group.
type account struct {
	name    string
	isGroup bool
}

// accounts remembers the system's number for each name, or "" if it has none.
type accounts map[account]string

// number goes by the name if the system knows it, as tar does, and otherwise by the number that is stored.
func (a accounts) number(of account, stored int) int {
	id, known := a[of]
	if !known && of.name != "" {
		id = of.lookUp()
		a[of] = id
	}
	if number, err := strconv.Atoi(id); err == nil {
		return number
	}
	return stored
}

func (a account) lookUp() string {
	if a.isGroup {
		group, _ := user.LookupGroup(a.name)
		return cmp.Or(group, new(user.Group)).Gid
	}
	found, _ := user.Lookup(a.name)
	return cmp.Or(found, new(user.User)).Uid
}
