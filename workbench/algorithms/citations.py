"""The texts that several global methods cite."""

NG_2006 = "Ng, Automatic thresholding for defect detection, 2006"
NG_2013 = (
    "Ng, Jargalsaikhan, Tsai and Lin, An improved method for image thresholding based on the "
    "valley-emphasis method, 2013"
)
WELD = (
    "Nacereddine, Hamami and Ziou, Image thresholding for weld defect extraction in industrial "
    "radiographic testing, 2006"
)
SPARSE = "a study of fine and sparse details, probably by Drobchenko and others"
NI = "NI Vision 2019 Help, Thresholding"
FIJI = "with the conventions of Fiji's Auto Threshold"
