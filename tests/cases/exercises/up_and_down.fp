// It takes three counts together, and the fourth that says that all have ended.
shared int level, ups, downs;

threads any up { fetch_add(level, 1); fetch_add(ups, 1); }
threads any down { fetch_add(level, -1); fetch_add(downs, 1); }

final { assert(level == ups - downs); }
