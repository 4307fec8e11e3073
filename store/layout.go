package store

import (
	"database/sql"
	"database/sql/driver"
	"encoding/json"
	"errors"
	"fmt"

	"shadowfix/site"
)

// LayoutID names one version of the site.
type LayoutID int64

// SiteID returns the id of today's layout.
func (s *Store) SiteID() (id LayoutID, err error) {
	err = s.db.QueryRow("SELECT max(id) FROM layout").Scan(&id)
	return id, explain(s.path, err)
}

// Layout returns one version of the site.
func (s *Store) Layout(id LayoutID) (site.Layout, error) {
	l, err := s.layout(id)
	return l, s.verified(err, id, "layout", "node", "wall", "zone", "door", "obstacle")
}

func (s *Store) layout(id LayoutID) (l site.Layout, err error) {
	if l.Nodes, err = query(s.db, scanNode, "SELECT id, kind, x, y, z, sigma, planned FROM node WHERE layout = ? ORDER BY number", id); err != nil {
		return l, err
	}
	if l.Walls, err = query(s.db, scanSegment, "SELECT x0, y0, x1, y1 FROM wall WHERE layout = ? ORDER BY number", id); err != nil {
		return l, err
	}
	if l.Zones, err = query(s.db, scanZone, "SELECT name, outline FROM zone WHERE layout = ? ORDER BY number", id); err != nil {
		return l, err
	}
	if l.Doors, err = query(s.db, scanSegment, "SELECT x0, y0, x1, y1 FROM door WHERE layout = ? ORDER BY number", id); err != nil {
		return l, err
	}
	if l.Obstacles, err = query(s.db, scanObstacle, "SELECT outline FROM obstacle WHERE layout = ? ORDER BY number", id); err != nil {
		return l, err
	}
	// Read last: if the layout is still there, so was all of the above.
	err = s.db.QueryRow("SELECT x0, y0, x1, y1, outline FROM layout WHERE id = ?", id).
		Scan(&l.Area.Min.X, &l.Area.Min.Y, &l.Area.Max.X, &l.Area.Max.Y, corners{&l.Outline})
	if errors.Is(err, sql.ErrNoRows) {
		err = errors.New("the site was changed while it was being read; try again")
	}
	return l, err
}

func scanNode(rows *sql.Rows) (n site.Node, err error) {
	err = rows.Scan(&n.ID, &n.Kind, maybe{&n.X}, maybe{&n.Y}, maybe{&n.Z}, &n.Sigma, &n.Planned)
	return n, err
}

func scanSegment(rows *sql.Rows) (w site.Segment, err error) {
	err = rows.Scan(&w.A.X, &w.A.Y, &w.B.X, &w.B.Y)
	return w, err
}

func scanZone(rows *sql.Rows) (z site.Zone, err error) {
	err = rows.Scan(&z.Name, corners{&z.Outline})
	return z, err
}

func scanObstacle(rows *sql.Rows) (g site.Polygon, err error) {
	err = rows.Scan(corners{&g})
	return g, err
}

// corners stores a polygon as JSON.
type corners struct{ *site.Polygon }

func (c corners) Value() (driver.Value, error) {
	text, err := json.Marshal(c.Polygon)
	return string(text), err
}

func (c corners) Scan(value any) error {
	if text, _ := value.(string); json.Unmarshal([]byte(text), c.Polygon) != nil {
		return fmt.Errorf("%w: an outline in the site is unreadable", ErrDamaged)
	}
	return nil
}

// SetSite makes l today's layout. Recordings keep the ones that they were made with.
func (s *Store) SetSite(l site.Layout) (id LayoutID, err error) {
	if err := l.Validate(); err != nil {
		return 0, err
	}
	err = s.write(func(tx *sql.Tx) error {
		if id, err = insertLayout(tx, l); err != nil {
			return err
		}
		_, err := tx.Exec("DELETE FROM layout WHERE id < ? AND id NOT IN (SELECT layout FROM recording)", id)
		return err
	})
	return id, err
}

func insertLayout(tx *sql.Tx, l site.Layout) (id LayoutID, err error) {
	a := l.Area
	if err := tx.QueryRow("INSERT INTO layout (x0, y0, x1, y1, outline) VALUES (?, ?, ?, ?, ?) RETURNING id",
		a.Min.X, a.Min.Y, a.Max.X, a.Max.Y, corners{&l.Outline}).Scan(&id); err != nil {
		return 0, err
	}
	if err := insert(tx, "INSERT INTO node VALUES (?, ?, ?, ?, ?, ?, ?, coalesce(?, 0), ?)", l.Nodes, func(i int, n site.Node) []any {
		return []any{id, i, n.ID, n.Kind, n.X, n.Y, n.Z, n.Sigma, n.Planned}
	}); err != nil {
		return 0, err
	}
	segment := func(i int, w site.Segment) []any { return []any{id, i, w.A.X, w.A.Y, w.B.X, w.B.Y} }
	if err := insert(tx, "INSERT INTO wall VALUES (?, ?, ?, ?, ?, ?)", l.Walls, segment); err != nil {
		return 0, err
	}
	if err := insert(tx, "INSERT INTO door VALUES (?, ?, ?, ?, ?, ?)", l.Doors, segment); err != nil {
		return 0, err
	}
	if err := insert(tx, "INSERT INTO obstacle VALUES (?, ?, ?)", l.Obstacles, func(i int, g site.Polygon) []any {
		return []any{id, i, corners{&g}}
	}); err != nil {
		return 0, err
	}
	return id, insert(tx, "INSERT INTO zone VALUES (?, ?, ?, ?)", l.Zones, func(i int, z site.Zone) []any {
		return []any{id, i, z.Name, corners{&z.Outline}}
	})
}

// FloorPlan returns the floor plan, or nil if there is none.
func (s *Store) FloorPlan() (*site.FloorPlan, error) {
	var p site.FloorPlan
	err := s.db.QueryRow("SELECT name, metres_per_pixel, left_x, top_y, picture FROM floor_plan").
		Scan(&p.Name, &p.MetresPerPixel, &p.TopLeft.X, &p.TopLeft.Y, &p.Picture)
	if errors.Is(err, sql.ErrNoRows) {
		return nil, nil
	}
	if err := s.verified(err, "", "floor_plan"); err != nil {
		return nil, err
	}
	return &p, nil
}

// SetFloorPlan replaces the floor plan and nothing else. Nil removes it.
func (s *Store) SetFloorPlan(p *site.FloorPlan) error {
	if p == nil {
		return s.remove(exec("DELETE FROM floor_plan"))
	}
	return s.write(exec("INSERT OR REPLACE INTO floor_plan VALUES (1, ?, ?, ?, ?, ?)", p.Name, p.MetresPerPixel, p.TopLeft.X, p.TopLeft.Y, p.Picture))
}
