"""Makes DICOM files for tests."""

import struct
import zlib
from io import BytesIO

import imagecodecs
import numpy as np
from pydicom import Dataset, dcmwrite, uid
from pydicom.dataset import FileMetaDataset
from pydicom.encaps import encapsulate

DEFLATED_FRAMES = "1.2.840.10008.1.2.8.1"
ENCAPSULATED_PLAIN = "1.2.840.10008.1.2.1.98"
JPEG_XL = "1.2.840.10008.1.2.4.110"


def unsigned(frame, bits):
    return frame.view(f"u{frame.itemsize}") & (2**bits - 1)


def runs(frame, bits):
    planes = frame.astype(frame.dtype.newbyteorder(">")).view(np.uint8)
    planes = planes.reshape(frame.shape[0] * frame.shape[1], -1).T
    segments = [imagecodecs.packbits_encode(plane.tobytes()) for plane in planes]
    starts = np.cumsum([64, *map(len, segments)])[:-1]
    return struct.pack("<16I", len(starts), *starts, *[0] * (15 - len(starts))) + b"".join(segments)


def lossless_jpeg(predictor):
    return lambda frame, bits: imagecodecs.jpeg8_encode(
        unsigned(frame, bits), lossless=True, predictor=predictor, bitspersample=bits
    )


ENCODERS = {
    uid.RLELossless: runs,
    uid.JPEGBaseline8Bit: lambda frame, bits: imagecodecs.jpeg8_encode(frame, 100),
    uid.JPEGExtended12Bit: lambda frame, bits: imagecodecs.jpeg8_encode(
        frame, 100, bitspersample=12
    ),
    uid.JPEGLossless: lossless_jpeg(6),
    uid.JPEGLosslessSV1: lossless_jpeg(1),
    uid.JPEGLSLossless: lambda frame, bits: imagecodecs.jpegls_encode(unsigned(frame, bits)),
    uid.JPEGLSNearLossless: lambda frame, bits: imagecodecs.jpegls_encode(frame, 1),
    uid.JPEG2000Lossless: lambda frame, bits: imagecodecs.jpeg2k_encode(
        frame, codecformat="j2k", bitspersample=bits, reversible=True
    ),
    uid.HTJ2KLossless: lambda frame, bits: imagecodecs.htj2k_encode(frame, reversible=True),
    uid.MPEG2MPML: lambda frame, bits: bytes(20),
    JPEG_XL: lambda frame, bits: imagecodecs.jpegxl_encode(frame, lossless=True),
    DEFLATED_FRAMES: lambda frame, bits: zlib.compress(frame.tobytes(), wbits=-15),
    ENCAPSULATED_PLAIN: lambda frame, bits: frame.tobytes(),
}


def item(**fields):
    dataset = Dataset()
    dataset.update(fields)
    return dataset


def dicom(*frames, syntax=uid.ExplicitVRLittleEndian, bare=False, extra=(), **fields):
    """The bytes of a file. `bare` leaves out the preamble and the file meta group."""
    first, big = frames[0], syntax == uid.ExplicitVRBigEndian
    bits = fields.get("BitsStored", first.itemsize * 8)
    dataset = item(
        ImageType=["ORIGINAL", "PRIMARY"],
        SOPClassUID=uid.DigitalXRayImageStorageForPresentation,
        SOPInstanceUID="1.2.3",
        Rows=first.shape[0],
        Columns=first.shape[1],
        SamplesPerPixel=3 if first.ndim == 3 else 1,
        PhotometricInterpretation="RGB" if first.ndim == 3 else "MONOCHROME2",
        NumberOfFrames=len(frames),
        BitsAllocated=first.itemsize * 8,
        BitsStored=bits,
        HighBit=bits - 1,
        PixelRepresentation=int(first.dtype.kind == "i"),
    )
    if syntax in ENCODERS:
        encoded = [ENCODERS[syntax](frame, bits) for frame in frames]
        dataset.add_new("PixelData", "OB", encapsulate(encoded, 2, has_bot=len(frames) > 1))
        dataset["PixelData"].is_undefined_length = True
    else:
        data = np.stack(frames).astype(first.dtype.newbyteorder(">" if big else "<")).tobytes()
        if first.dtype.kind == "f":
            dataset.FloatPixelData = data
        else:
            dataset.add_new("PixelData", "OB" if first.itemsize == 1 else "OW", data)
    dataset.update(fields)
    for element in extra:
        dataset.add(element)
    if not bare:
        dataset.preamble = bytes(128)
        dataset.file_meta = FileMetaDataset(item(TransferSyntaxUID=syntax))
    file, implicit = BytesIO(), syntax == uid.ImplicitVRLittleEndian
    dcmwrite(file, dataset, implicit_vr=implicit, little_endian=not big, force_encoding=True)
    return file.getvalue()
