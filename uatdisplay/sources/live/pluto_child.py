"""The process that talks to a Pluto, through pyadi-iio. It only receives.

It writes records, each after its length: the tuning as JSON, and then blocks of samples.
If it fails, the last line on standard error says why.
"""

import errno
import itertools
import json
import signal
import sys
from dataclasses import asdict, replace
from typing import Any

from uatdisplay.sources.live.device import NO_PERMISSION
from uatdisplay.sources.live.sampling import OVERRUN, Tuning
from uatdisplay.sources.source import AUTOMATIC_GAIN, Options

USUAL_GAIN_DB = 60.0
NO_LIBRARY = "libiio is not installed; run packaging/launch.py, or `sudo apt install libiio0`"
_BUFFER_SAMPLES, _KERNEL_BUFFERS = 65536, 16
_BANDWIDTH_HZ = 2_000_000
_TIMEOUT_MS = 2000
_STATUS_REGISTER, _OVERFLOW = 0x80000088, 4
_BLOCKS_PER_CHECK = 8


def _write(record: bytes) -> None:
    sys.stdout.buffer.write(len(record).to_bytes(4) + record)
    sys.stdout.buffer.flush()


def _tune(pluto: Any, tuning: Tuning) -> Tuning:
    pluto._ctrl.find_channel("altvoltage1", True).attrs["powerdown"].value = "1"  # the transmitter
    pluto.sample_rate = round(tuning.rate_hz)
    pluto.rx_rf_bandwidth = max(_BANDWIDTH_HZ, round(0.8 * tuning.rate_hz))
    pluto.rx_lo = round(tuning.center_hz / (1 + 1e-6 * tuning.ppm))
    if tuning.gain_db == AUTOMATIC_GAIN:
        pluto.gain_control_mode_chan0 = "slow_attack"
    else:
        pluto.gain_control_mode_chan0 = "manual"  # first, or the gain is ignored
        pluto.rx_hardwaregain_chan0 = tuning.gain_db
    pluto.rx_buffer_size = _BUFFER_SAMPLES
    pluto._rxadc.set_kernel_buffers_count(_KERNEL_BUFFERS)
    return replace(tuning, rate_hz=float(pluto.sample_rate) * (1 + 1e-6 * tuning.ppm))


def _stream(pluto: Any) -> None:
    """One unbroken run. An overflow shows only in a register, which is set before the start."""
    for count in itertools.count():
        samples = pluto.rx()
        if count == 0:
            pluto._rxadc.reg_write(_STATUS_REGISTER, _OVERFLOW)
        elif count % _BLOCKS_PER_CHECK == 0 and pluto._rxadc.reg_read(_STATUS_REGISTER) & _OVERFLOW:
            pluto.rx_destroy_buffer()  # with the old samples in it
            return
        _write(samples.view(samples.real.dtype).astype("<i2").tobytes())


def _receive(uri: str, options: Options) -> str:
    """Returns why it has stopped."""
    try:
        import adi
        import iio
    except (ImportError, OSError, AttributeError, TypeError):  # as its loader happens to fail
        return NO_LIBRARY
    try:
        context = iio.Context(uri)
        context.set_timeout(_TIMEOUT_MS)
        pluto = adi.Pluto(context)
    except OSError as error:
        causes = {errno.EACCES: NO_PERMISSION, errno.EBUSY: "another program has it open"}
        return causes.get(error.errno or 0, "no Pluto answers there; is it plugged in?")
    except Exception:  # pyadi-iio has no class of its own
        return "the device there is not a Pluto"
    radio = f"pluto:{context.attrs.get('hw_serial') or uri}"
    try:
        tuning = _tune(pluto, Tuning.of(options, radio, USUAL_GAIN_DB))
    except (OSError, KeyError, ValueError):
        return "it refuses its settings; see --gain (-3 to 71), --rate and --center"
    try:
        _write(json.dumps(asdict(tuning)).encode())
        while True:
            _stream(pluto)
            _write(OVERRUN)
    except OSError as error:
        return "no data is coming" if error.errno == errno.ETIMEDOUT else "it has been unplugged"
    finally:
        pluto.rx_destroy_buffer()  # before the context goes


if __name__ == "__main__":
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    sys.exit(_receive(sys.argv[1], Options(**json.loads(sys.argv[2]))))
