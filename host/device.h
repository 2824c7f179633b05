/* What loads and passes share. */
#ifndef PW_DEVICE_H
#define PW_DEVICE_H

#include "pipewright.h"

/* A number that lies in two registers. */
bool pw_read_pair(pw_backend *backend, uint32_t low_at, uint32_t high_at, uint64_t *value, pw_error *error);
/* Sends the design's preload, if it has one, to the configuration that is loaded. */
bool pw_send_preload(pw_device *device, const pw_design *design, pw_error *error);

#endif
