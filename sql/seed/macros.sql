-- Helpers for the queries that expand published figures into tables.
CREATE OR REPLACE TEMP MACRO source_bin(fuel, class, short_group) AS
    (100000000 + fuel * 1000000 + 10000 + class * 100 + short_group)::BIGINT * 10000000000;

CREATE OR REPLACE TEMP MACRO along(x, xs, ys, i) AS ys[i] + (ys[i + 1] - ys[i]) * (x - xs[i]) / (xs[i + 1] - xs[i]);

-- Straight lines between the points (xs, ys), held flat beyond the first and last.
CREATE OR REPLACE TEMP MACRO interpolate(x, xs, ys) AS CASE
    WHEN x <= xs[1] THEN ys[1]
    WHEN x >= xs[-1] THEN ys[-1]
    ELSE along(x, xs, ys, len(list_filter(xs, lambda knot: knot <= x)))
END;
