-- A link index in format version 1. Every later release must read it.
PRAGMA application_id = 1196311619;
PRAGMA user_version = 1;
CREATE TABLE records (
    key TEXT PRIMARY KEY, number TEXT NOT NULL, type TEXT NOT NULL, entities TEXT NOT NULL,
    name TEXT NOT NULL, dates TEXT NOT NULL, creator TEXT NOT NULL,
    status TEXT NOT NULL, target TEXT NOT NULL, changed TEXT NOT NULL
) WITHOUT ROWID;
CREATE TABLE numbers (number TEXT PRIMARY KEY, key TEXT NOT NULL, rank INTEGER NOT NULL)
    WITHOUT ROWID;
INSERT INTO records VALUES
    ('19', '101', 'Tp1', 'piz', 'PPlato', 'v427' || char(31) || 'v347' || char(31, 31), '',
     '', '', '20200102 10:00:00'),
    ('35', '103', 'Tu1', 'wit', 'aPhilebus' || char(31) || 'n2', '', '["19","","Tp","","",""]',
     '', '', ''),
    ('43', '', 'Tu1', '', '', '', '', 'redirected', '["35","","","","",""]', '');
INSERT INTO numbers VALUES ('gnd/101', '19', 0), ('gnd/901', '19', 2), ('gnd/103', '35', 0);
