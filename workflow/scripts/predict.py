"""Predict the measured picks with one study's models. Usage: predict.py JOB.json"""

from slantwise.steps.job import run_job
from slantwise.steps.predict import predict

if __name__ == "__main__":
    run_job(predict)
