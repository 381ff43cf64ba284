"""Predict the measured picks with one study's models. Usage: predict.py JOB.json"""

from slantwise.steps.predict import predict
from slantwise.steps.runtime.job import run_job

if __name__ == "__main__":
    run_job(predict)
