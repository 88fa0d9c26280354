/** What the operator page and the reports both draw. */
@NullMarked
package rondo.server.api.trend;

import org.jspecify.annotations.NullMarked;
