"""The guard's vetoes of warnings, overruns, level crossings, inductors, and what the neighbour and the RBC are told."""

SENTENCES = {
    "signal {} was to put out its stop lamp, but {cause}": "semnalul {} urma să stingă focul de oprire, dar {cause}",
    "it lights no aspect in its place": "nu aprinde nicio altă indicație în locul lui",
    "the {} Hz inductor of signal {} was to be switched off, but {cause}": (
        "inductorul de {} Hz al semnalului {} urma să fie dezactivat, dar {cause}"
    ),
    "signal {} is not proved at proceed": "semnalul {} nu are control pe liber",
    "signal {} is not proved at green for line speed": "semnalul {} nu are control pe verde pentru viteza liniei",
    "its way allows only {} km/h, and a digit says more": "parcursul permite numai {} km/h, iar o cifră arată mai mult",
    "no digit is proved that says which speed it announces": "nicio cifră care arată viteza prevestită nu are control",
    "it gives no warning that signal {} allows only {} km/h": "nu prevestește că semnalul {} permite numai {} km/h",
    "it gives no warning of a stop beyond line {}": "nu prevestește oprirea de dincolo de linia curentă {}",
    "signal {} warns too late of signal {}, which is at stop": (
        "semnalul {} prevestește prea târziu semnalul {}, care este pe oprire"
    ),
    "signal {} warns too late of the buffer stop of track {}": (
        "semnalul {} prevestește prea târziu opritorul liniei {}"
    ),
    "signal {} warns too late of a stop beyond line {}": (
        "semnalul {} prevestește prea târziu oprirea de dincolo de linia curentă {}"
    ),
    "signal {} also lets a movement onto track {}": "și semnalul {} permite o mișcare pe linia {}",
    "signal {} also lets a movement within the clearance of {object}": (
        "și semnalul {} permite o mișcare în gabaritul pe care îl cere {object}"
    ),
    "section {} is not clear, and fouls the end of its way": (
        "secțiunea {} nu este liberă și violează gabaritul la capătul parcursului"
    ),
    "signal {} is overrun, and section {} lies in the way": (
        "semnalul {} este depășit, iar secțiunea {} se află în calea mișcării"
    ),
    "signal {} is overrun, and it lies in the way": "semnalul {} este depășit, iar el se află în calea mișcării",
    # Level crossings
    "crossing {} was to open, but {cause}": "trecerea la nivel {} urma să se deschidă, dar {cause}",
    "{} stands": "{} este în vigoare",
    "section {} is not clear": "secțiunea {} nu este liberă",
    "signal {} has cleared for a movement that has yet to pass it": (
        "semnalul {} a trecut pe liber pentru o mișcare care nu a trecut încă peste ea"
    ),
    "a train may be approaching from section {}": "un tren se poate apropia dinspre secțiunea {}",
    # The neighbour and the RBC
    "the neighbour on line {} was to be told {}, but {cause}": (
        "stației vecine de pe linia curentă {} urma să i se transmită „{}”, dar {cause}"
    ),
    "the neighbour on line {} is told that it may send": (
        "stației vecine de pe linia curentă {} i se transmite că poate expedia"
    ),
    "no {} stands accepted": "nu este în vigoare nicio comandă {}",
    "signal {} has cleared for a train toward it": "semnalul {} a trecut pe liber pentru un tren spre ea",
    "the RBC was to be told {} of {object}, but {cause}": "RBC urma să primească „{}” pentru {object}, dar {cause}",
    "the RBC was to be told {} of station {}, but {cause}": "RBC urma să primească „{}” pentru stația {}, dar {cause}",
    "the RBC was to be told {setting}, but {cause}": "RBC urma să primească {setting}, dar {cause}",
    "the RBC is not connected": "RBC nu este conectat",
    "it is not commanded and detected closed": "nu este comandată și controlată închisă",
    "its working is cancelled": "funcționarea ei este anulată",
    "it reports a fault": "semnalează un defect",
    "it has not closed in time": "nu s-a închis la timp",
    "the neighbour is not heard to say so": "stația vecină nu transmite aceasta",
}
