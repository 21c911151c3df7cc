"""The UAT radio link as a library: samples to frames to reports, and back.

The public interface is the `__all__` of `decoder.link`, `decoder.modem` and `decoder.adsb`.
"""
