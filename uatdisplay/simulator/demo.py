"""The demo: an afternoon around Boeing Field, Seattle. All but the airports is invented."""

from decoder.adsb import Address, Emergency, Qualifier
from decoder.link import Position
from uatdisplay.simulator.scenario import (
    Aircraft,
    Report,
    Restriction,
    Route,
    Scenario,
    Station,
    Storm,
)


def _icao(number: int) -> Address:
    return Address(Qualifier.ADSB_ICAO, number)


# Ownship's circuit, and its mirror image in the line east = -3. The two aircraft fly them at one
# speed, so they meet wherever they cross that line: first after a minute, then twice a lap.
_OWN = ((-1.3, -1.7, 2500), (-6, 3, 2500), (-5, 8, 3000), (3, 7, 3000), (3, -1, 2500))
_CONVERGING = tuple((-6 - east, north, feet + 300) for east, north, feet in _OWN)

_METARS = {
    "KBFI": "21009KT 10SM SCT045 BKN070 21/13 A3007",
    "KSEA": "22011G18KT 10SM FEW035 BKN065 20/13 A3006",
    "KRNT": "18007KT 10SM SCT050 22/13 A3007",
    "KPAE": "25018G31KT 2SM +TSRA BKN009 OVC025CB 16/15 A3009",
    "KPWT": "17012KT 5SM -RA BKN024 OVC040 17/14 A3005",
    "KTIW": "23012KT 7SM -SHRA BKN028 18/14 A3008",
    "KTCM": "21008KT 10SM BKN055 20/12 A3008",
    "KOLM": "22010KT 10SM SCT048 21/11 A3009",
    "KSHN": "24009KT 3/4SM RA BR OVC004 15/15 A3010",
    "KAWO": "15005KT 10SM BKN060 20/12 A3005",
}
_WINDS = {
    "SEA": "2215 2324+08 2331+02 2438-03 2452-15",
    "YKM": "2508 2414+12 2422+05 2430-01 2447-14",
    "AST": "2120 2229+07 2236+01 2342-04 2358-16",
    "PDX": "2112 2320+10 2327+04 2435-02 2450-14",
}
_REPORTS = (
    *(
        Report(f"METAR {n} {{made:%d%H%M}}Z {t} RMK SIMULATED=", 420, 1200)
        for n, t in _METARS.items()
    ),
    Report(
        "TAF KBFI {made:%d%H%M}Z {h1:%d%H}/{h25:%d%H} 21010KT P6SM SCT045 BKN070\n"
        "     TEMPO {h1:%d%H}/{h4:%d%H} 25020G32KT 2SM TSRA BKN015CB\n"
        "     FM{h5:%d%H}00 20007KT P6SM BKN050=",
        1200,
    ),
    *(
        Report(f"WINDS {name} {{h4:%d%H}}00Z  FT 3000 6000 9000 12000 18000\n   {winds}", 3600)
        for name, winds in _WINDS.items()
    ),
    Report(
        "PIREP SEA {made:%d%H%M}Z SEA UA /OV SEA330014/TM {made:%H%M}/FL045/TP C182/TB MOD"
        "/RM SIMULATED",
        600,
        1500,
    ),
)

DEMO = Scenario(
    origin=Position(47.5300, -122.3020),
    unix_time_s=1_782_075_600,  # 21 June 2026, 21:00 UTC
    geoid_ft=-75,
    pressure_offset_ft=-150,
    ownship=Aircraft(_icao(0xA97800), Route(_OWN, 115, 15), "N978UA"),
    traffic=(
        Aircraft(_icao(0xA97801), Route(_CONVERGING, 115, 15), "N52TW"),
        Aircraft(
            _icao(0xA97802),
            Route(((2.5, 5.5, 1700), (4, -3, 1500), (7, -1, 1500), (6, 7, 2000)), 95, 40),
            "N314PA",
        ),
        Aircraft(
            _icao(0xA97803),
            Route(((-8, 7, 4200), (-10, -5, 4800), (-14, -2, 4500), (-12, 10, 4000)), 150, 30),
            "N680SR",
            squawk="4521",
        ),
        Aircraft(
            _icao(0xA97804),
            Route(((-0.8, 4.4, 900), (1.5, 1, 1100), (6, -5, 1200), (3, 3, 1000)), 105, 20),
            "MEDIC3",
            squawk="0411",
            emitter_category=7,
        ),
        Aircraft(
            _icao(0xA97805),
            Route(((-9, -9, 3500), (-4, -6, 2200), (-7, -3, 2500), (-12, -6, 3500)), 85, 100),
            "N7GL",
            squawk="7600",
            emergency=Emergency.NORDO,
        ),
        Aircraft(
            Address(Qualifier.ADSB_OTHER, 0x5C3A11),
            Route(((-6, 9, 1200), (0, 11, 1200), (-2, 15, 1500)), 90, 60),
        ),
        Aircraft(  # it says that it is a mile and a half further east than it is
            _icao(0xA97809),
            Route(((3.5, 1, 3200), (5, -4, 3200), (7, 3, 3400)), 100, 10),
            "N99FX",
            false_by_nm=1.5,
        ),
        Aircraft(  # airliners on 1090 MHz, relayed
            Address(Qualifier.TISB_ICAO, 0xA97806),
            Route(((-0.3, 10, 5200), (-0.3, -4, 700), (-0.3, -16, 6000), (9, 12, 8000)), 190, 25),
            "SIM482",
            squawk="3346",
            emitter_category=3,
        ),
        Aircraft(
            Address(Qualifier.TISB_ICAO, 0xA97807),
            Route(((-25, 14, 15000), (25, -6, 11000), (0, -30, 17000)), 330, 190),
            "SIM1907",
            squawk="6102",
            emitter_category=5,
        ),
        Aircraft(
            Address(Qualifier.TISB_TRACKFILE, 0x2B4C01),
            Route(((-9, 1.5, 1600), (-6, -4, 1800), (-11, -2, 1600)), 80),
            emitter_category=0,
            by_radar=True,
        ),
        Aircraft(
            _icao(0xA97808),
            Route(((0.25, -0.3, 20), (-0.25, 0.55, 20)), 14, turn_s=8),
            "N41BF",
            on_ground=True,
        ),
        Aircraft(
            Address(Qualifier.VEHICLE, 0x000107),
            Route(((0.45, -0.6, 20), (0.3, -0.3, 20)), 10, turn_s=4),
            "OPS7",
            squawk=None,
            emitter_category=18,
            on_ground=True,
        ),
    ),
    stations=(
        Station(7.5 + 0.5j, 1400, site_id=11, channels=(2, 10, 18)),
        Station(-19 + 1j, 1700, site_id=12, channels=(5, 13, 21)),
        Station(1 + 23j, 600, site_id=5, channels=(7, 23)),
        Station(-5 - 20j, 400, site_id=6, channels=(15, 29)),
    ),
    clock_ppm=12,
    sender_error_s=200e-9,
    gps_outages_s=((80, 115),),
    storms=(
        Storm(-1.5 + 14j, 9 + 11j, 5, 60),
        Storm(-27 - 12j, 9 + 11j, 9, 50),
        Storm(-14 + 7j, 9 + 11j, 6, 38),
        Storm(-95 - 70j, 12 + 14j, 35, 48),
    ),
    # Ownship points at it on the eastbound leg, and turns away in time.
    restrictions=(Restriction(9 + 6.3j, 2, 5000, "FOR FIRE FIGHTING"),),
    reports=_REPORTS,
)
